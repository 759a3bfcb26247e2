//! Automata and expressions as course notes write them, and the notes that slips earn.

use nerode_automata::{Builder, Notation};

use crate::{assert_reads_as, read};

/// Each of these accepts the strings of bits that end in 01.
const ENDS_IN_01: &[&str] = &[
    "Q = {q0, q1, q2}\nΣ = {0, 1}\nstart = q0\nF = {q2}\nδ(q0, 0) = {q0, q1}\nδ(q0, 1) = {q0}\nδ(q1, 1) = {q2}",
    "M = (Q, Σ, δ, q0, F), where\nQ = {q0, q1, q2}, Σ = {0, 1}, F = {q2} and\nδ is given by:\n\
     δ(q0,0) = {q0,q1}    δ(q0,1) = {q0}\nδ(q1,0) = ∅, δ(q1,1) = {q2};\nδ(q2,0) = δ(q2,1) = Φ.",
    "Exercise 1\nN = ({p, q, r}, {0, 1}, δ, p, {r})\ndelta(p, 0) -> p, q\ndelta( p , 1 ) -> p\nd(q, 1) = r",
    "M = (S, I, f, s0, F)\nS = {s0, s1, s2}\nI = {0, 1}\nF = {s2}\nf(s0, 0) = {s0, s1}\nf(s0, 1) = s0\nf(s1, 1) = s2",
    "K = {p, q, r}\ns = p\nF = {r}\nΔ = {(p, 0, p), (p, 1, p),\n  (p, 0, q), (q, 1, r)\n}",
    "1. Q = {q₀, q₁, q₂}\n2. q₀ is the start state, and\n3. F = {q2}.\n- δ(q₀, 0) = {q₀, q₁}\n- δ(q0, 1) = q₀\n- δ(q₁, 1) = q₂",
    "States: A, B, C\nAlphabet: 0, 1\nInitial state: A\nFinal states: C\nTransitions:\n(A, Σ) → A\n(A, 0) → B\n(B, 1) → C",
    "The start state is A.\nC is the only accepting state.\n((A, 0), A), ((A, 1), A)\n(A, 0, B)\n(B, 1, C)",
    "q0 = A\nF = {C}\nδ(A, 0) = [A, B]\nδ(A, 1) = A  # stay\nδ(B, '1') = C\nδ(C, λ) = {}",
    "start = [p]\nF = {[p,r]}\nδ([p], 0) = [p, q]\nδ([p], 1) = [p]\nδ([p,q], 0) = [q,p]\nδ([p,q], 1) = [p,r]\n\
     δ([p,r], 0) = [p,q]\nδ([p,r], 1) = [p]",
    "start = {p}\nF = {{p,r}}\nδ({p}, 0) = {p,q}\nδ({p}, 1) = {p}\nδ({p,q}, 0) = {p,q}\nδ({p,q}, 1) = {p,r}\n\
     δ({p,r}, 0) = {p,q}\nδ({p,r}, 1) = {p}",
    "start: (a,x)\naccept: (c, x)\nδ((a,x), 0) = {(a, x), (b,x)}  δ((a,x), 1) = (a,x)  δ((b,x), 1) = (c,x)",
    "start: q0\naccept: q2\nq0 0 q0\nq0 1 q0\nq0 0 q1\nq1 1 q2",
    "start q0\nfinal q2\nq0 q0 0,1\nq0 q1 0\nq1 q2 1",
    "start,p\naccept,r\nfrom,to,symbol\np,p,0\np,p,1\np,q,0\nq,r,1",
    "to,symbol,from\np,0,->p\n,,\np,1,p\nq,0,p\n*r,1,q",
    "initial: 7\nfinal: 9\n7, 0, 7\n7, 1, 7\n7, 0, 8\n8, 1, 9",
    "-> p 0 p\np 1 p\np 0 q\nq 1 *r",
    "| State | Input | Next state |\n|---|---|---|\n| →p | 0 | p, q |\n| p | 1 | p |\n| q | 1 | *r |",
    "start -> p\np -0,1-> p\np --0--> q; q —1→ r\n*r",
    "->p -> p : 0, 1\np -> q on 0\nq -> *r [1]",
    "start = p; F = {r}\np, 0 -> p\np 1 → p\np -> 0 -> q\nq-1->r",
    "start: start\nfinal: accept\nstart 0,1 start\nstart 0 q\nq 1 accept",
    "Q = {p, q, r}\nΣ = {0, 1}\nδ is given by\n\n  | 0 1\n--+----\np | {p,q} p\nq | - r\nr | - -\n\np is the start state\nF = {r}",
    "F = {2}\n  0 1\n->0 {0,1} 0\n1 - 2\n2 - -",
    "start: p\naccept: r\nstate,0,1\np,\"p,q\",p\nq,,r\nr,,",
    "**Q** = {p, q, r} is the set of states\nδ: Q × Σ → P(Q)\np ∈ Q is the start state\nF = {r} ⊆ Q\n* `δ(p, 0) = {p, q}`\n* `δ(p, 1) = p`\n* `δ(q, 1) = r`",
    "states = ['p', 'q', 'r']\nstart_state = 'p'\naccept_states = [r]\np -> p 0,1\np -> q 0\nq -> r 1",
    "Q = {q₀, q₁, q₂}\nq₀ = start state\nq₂: final state\nδ(q₀, ‘0’) = {q₀, q₁}\nδ(q₀, ‘1’) = q₀\nδ(q₁, ‘1’) = q₂",
    "States:\n p, q, r\nStart state:\n p\nAccepting states:\n r\nTransitions:\n δ(p, 0) = {p, q}\n δ(p, 1) = p\n δ(q, 1) = r",
    "𝑄 = {𝑝, 𝑞, 𝑟}\nstart = 𝑝\n𝐹 = {𝑟}\n𝛿(𝑝, 𝟎) = {𝑝, 𝑞}\n𝛿(𝑝, 1) = 𝑝\n𝛿(𝑞, 1) = 𝑟\n𝛿(𝑟, \"\") = 𝑟",
    "from,remark,symbol,to\n->p,stay,0,p\np,,1,p\np,a guess,0,q\nq,,1,*r",
    "Present state | Next state for input 0 | Input 1\n→p | q | p\nq | q | *r\n*r | q | p",
    "q | δ(q, 0) | δ(q, 1)\np (start) | p, s | p\ns | --- | r\nr (final) | - | -",
    "State x=0 x=1\n→p q p\nq q r\n*r q p",
    "0 1\n->[p] [p q] [p]\n[p, q] [q p] [p,r]\n*[p r] [q,p] [p]",
    "state;0;1\n->[p];[p, q];[p]\n[p,q];[q,p];[p,r]\n*[p, r];[p,q];[p]",
    "0 1\n->p [p, q] [p]\nq [] [r]\n*r [ ] none",
    "0 1\n->(a, x) {(a,x), (b,x)} (a,x)\n(b,x) - (c, x)\n*(c,x) - -",
    r"| | 0 | 1 |
      |---|---|---|
      | $\rightarrow q_0$ | $\{q_0, q_1\}$ | $\{q_0\}$ |
      | $q_1$ | $\emptyset$ | $\{q_2\}$ |
      | $*q_2$ | $\emptyset$ | $\emptyset$ |",
    r"\begin{table}[h] \centering
      \begin{tabular}{r||c|c|c} % the NFA
        $\delta$ & $\mathtt{0}$ & \texttt{1} & $\varepsilon$ \\ \hline\hline
        $\to q_{10}$ & $\left\{ q_{10},\, q_1 \right\}$ & $\{q_{10}\}$ & $\varnothing$ \\
        \(q_1\) & $\phi$ & $\{q_2\}$ & -- \\[2pt]
        $q_2^{\ast}$ & & & \\ \bottomrule
      \end{tabular} \caption{Ends in 01} \end{table}",
    r"$M = (Q, \Sigma, \delta, q_0, F)$
      $Q = \{q_0, q_1, q_2\}$, $F = \{q_2\}$
      \begin{align*}
      \delta(q_0, 0) &= \{q_0, q_1\} & \delta(q_0, 1) &= \{q_0\} \\
      \delta(q_1, 1) &= \{q_2\}
      \end{align*}",
    r"start: $p$, final: $r$
      $p \xrightarrow{0,1} p$, $p \xrightarrow{0} q$
      $q \xrightarrow{1} r$",
];

#[test]
fn every_way_of_writing_an_automaton_gives_its_language() {
    for file in ENDS_IN_01 {
        for line_end in ["\n", "\r\n", " \n\n"] {
            assert_reads_as(file.replace('\n', line_end), "[01]*01");
        }
        assert_eq!(read(file).unwrap().notes(), [], "{file}");
    }
    assert_reads_as(
        "start = p\nF = {q}\nδ(p, ε) = q\nδ(q, () = p\nδ(q, )) = p\nδ(p, \",\") = p",
        "[(),]*",
    );
    assert_reads_as("Q = {p, q}\nstart = p\nF = Q\nδ(p, a) = q", "a?");
    assert_reads_as("Q = {p}\nΣ = {a}\nstart = p\nF = {p}", "");
    assert_reads_as("start: p\naccept:\np,a,q\nq,a,*r", "aa");
    assert_reads_as("start: p, q\naccept: r\np a r\nq b r\nr ε p", "[ab]a*");
}

#[test]
fn a_slip_in_a_definition_is_refused_with_its_line() {
    let head = "Q = {p, q}\nΣ = {a, b}\nstart = p\nF = {q}\n";
    for (rest, line, cause) in [
        ("δ(p, a) = r", 5, "`r` is not among the states"),
        ("δ(p, c) = q", 5, "`c` is not in the alphabet"),
        ("δ(p, e) = q", 5, "the empty string is `ε`"),
        ("δ(p, ab) = q", 5, "`ab` is not a symbol"),
        ("δ(p, a) = q\nδ(p b) = q", 6, "not understood"),
        ("δ(p, a) = q\nδ(p, b) =", 6, "not understood"),
        ("p a q\np b q\nq b", 7, "not understood"),
        ("p -a-> q\nfrom q go to p on b", 6, "not understood"),
        ("δ(p, a) = q for all a", 5, "neither a state nor a set"),
        ("p a q\np b q\nq7 b", 7, "not understood"),
        ("F = {q1, ..., q9}\nδ(p, a) = q", 5, "all its members"),
    ] {
        let error = read(format!("{head}{rest}")).unwrap_err();
        assert!(error.line() == Some(line) && error.to_string().contains(cause), "{error}\n{rest}");
    }
    assert_eq!(read("p -a q\nstart: p\np -b-> q").unwrap_err().line(), Some(1));
    assert_eq!(read("NFA -> DFA, part 2\na\n->p q\n*q r").unwrap_err().line(), Some(4));
    assert!(
        read("from,on,to\n->p,0.0,*q").unwrap_err().to_string().contains("`0.0` is not a symbol")
    );
    assert!(read("F = {q}\nδ(p, a) = q").unwrap_err().to_string().contains("no start state"));
    assert!(
        read("start: p\nQ a b\np p q\nq q x").unwrap_err().to_string().contains("`x` has no row")
    );
}

#[test]
fn a_doubtful_file_earns_a_note() {
    for (file, note) in [
        ("a\n->p q\nq p", "no state is marked as accepting"),
        ("a\n->p p\n*q p", "no accepting state can be reached"),
        ("start = p\nδ(p, a) = p", "no state is marked as accepting"),
        ("start = p\nF = {p, r}\nδ(p, a) = p", "`r` is in no move"),
        ("a e\n->p - q\n*q q -", "for the empty string, write ε"),
        ("０ 1\n->*p p p", "full-width character, and differs from `0`"),
        ("start: 0\nfinal: 1\n0 1 1\n1 0 1", "in that order"),
    ] {
        let notes = read(file).unwrap().notes().to_vec();
        assert!(notes.len() == 1 && notes[0].to_string().contains(note), "{notes:?}\n{file}");
    }
    let narrowed = Builder::new().alphabet('a'.into()).read(&b"a b\n->*p p p"[..]).unwrap();
    assert!(narrowed.notes()[0].to_string().contains("`b` is not in the alphabet"));
}

#[track_caller]
fn assert_note(builder: &Builder, pattern: &str, wanted: &str) {
    let notes: String =
        builder.pattern(pattern).unwrap().notes().iter().map(|n| n.to_string()).collect();
    assert!(notes.contains(wanted) && notes.is_empty() == wanted.is_empty(), "{pattern}: {notes}");
}

#[test]
fn a_symbol_that_looks_like_an_operator_earns_a_note() {
    let textbook = Builder::new().notation(Notation::Textbook);
    for (pattern, note) in [
        ("0 U 1", "∪"),
        ("(0U1)*", "∪"),
        ("a u b", "∪"),
        ("a* n b*", "∩"),
        ("0*.1", "·"),
        ("{a,b}* - {a}", "−"),
        (r"a* \ b", "−"),
        ("(0,1)*", "{0,1}"),
        (r"\{0,1\}*", "for a set"),
        ("ab?", "(a+ε)"),
        ("~(ab)", "¬"),
        ("(a+e)b", "write ε"),
        ("a + eps", "write ε"),
        ("L = ab", "name"),
        ("（0+1）*", "differs from `(`"),
        ("𝑎*", "differs from `a`"),
        ("(0+1)✱", "write *"),
        ("0ⁿ1ⁿ", "a power"),
        ("a + ф", "write ∅"),
        ("0 or 1", "∪"),
        ("(ab){2,3}", "`^3`"),
        ("'ab'", "without quotes"),
        (r"0 $\cup$ 1", "one pair of dollars"),
        ("0{0,1}*", ""),
        ("USA+UK", ""),
        ("a+b+c+d+e", ""),
        (r"0\.1", ""),
        ("a-b", ""),
    ] {
        assert_note(&textbook, pattern, note);
    }
    assert_note(&textbook.clone().alphabet("01.U".chars().collect()), "0.1 U 1", "");
    assert_note(&textbook.alphabet("01".chars().collect()), "0*2", "`2` is not in the alphabet");
}

#[test]
fn a_sign_that_the_alphabet_lists_is_a_symbol() {
    let textbook = Builder::new().notation(Notation::Textbook);
    let listed = textbook.clone().alphabet("aØ∈".chars().collect()).pattern("aØ+∈").unwrap();
    assert!(listed.accepts("aØ") && listed.accepts("∈") && !listed.accepts(""));
    // Neither all of Unicode nor another automaton's alphabet is a list of the user's.
    let unicode = textbook.clone().alphabet(nerode_automata::Symbols::all());
    for builder in [unicode, textbook.shared_symbols("∈∪".chars().collect())] {
        assert!(builder.pattern("a∪∈").unwrap().accepts(""));
    }
}

#[test]
fn course_notation_in_a_pattern_earns_a_note() {
    for pattern in ["(0+1)*", "0+1", "a(b+cc)d", "a*+b*", "ab + ba"] {
        assert_note(&Builder::new(), pattern, "not as union");
    }
    for pattern in ["a+b", "(ab+)*", "(a+b)+", r"(\d+x)*", "go+gle"] {
        assert_note(&Builder::new(), pattern, "");
    }
    assert_note(&Builder::new().notation(Notation::Pcre), "a*+b", "");
    let bits = Builder::new().alphabet("01".chars().collect());
    assert_note(&bits, "0|2", "`2` is not in the alphabet");
    assert_note(&bits, r"\d[0-9]", "");
}

#[test]
fn a_table_of_ours_is_never_read_as_a_definition() {
    assert_reads_as("   state  a  b\n-> p      p  p\n   final  p  p\n", r"[^\s\S]");
}

/// A text with a few pieces of the notations put in at random places, and some characters taken out.
fn garbled(text: &str, rng: &mut fastrand::Rng) -> String {
    let pieces = r#"( ) { } [ ] , ; : = -> → — ** * $ \ \{ \} ^ _ " ' | & δ δ( é ε − ¬ ² \cup \mathtt{ \overline{ \x{ U"#;
    let pieces: Vec<_> = pieces.split(' ').chain([" ", "\n", ""]).collect();
    let mut text = text.to_owned();
    for _ in 0..rng.usize(1..5) {
        let places: Vec<_> = (0..=text.len()).filter(|&at| text.is_char_boundary(at)).collect();
        let at = rng.usize(..places.len());
        let end = places[(at + rng.usize(..3)).min(places.len() - 1)];
        text.replace_range(places[at]..end, pieces[rng.usize(..pieces.len())]);
    }
    text
}

#[test]
fn garbled_input_is_read_or_refused_with_its_place() {
    let (mut rng, textbook) =
        (fastrand::Rng::with_seed(1), Builder::new().notation(Notation::Textbook));
    let expressions = ["{0,1}* − {1}", r"$\overline{a}^{*} \cup \{b\}$", "a U (b+e)", ""];
    for _ in 0..if nerode_runtime::is_thorough() { 500 } else { 10 } {
        for file in ENDS_IN_01.iter().map(|file| garbled(file, &mut rng)) {
            assert!(read(&file).err().is_none_or(|error| error.line().is_some()), "{file}");
        }
        for text in expressions.repeat(5).iter().map(|text| garbled(text, &mut rng)) {
            let error = textbook.pattern(&text).err();
            assert!(error.is_none_or(|error| text.get(error.span().unwrap()).is_some()), "{text}");
        }
    }
}
