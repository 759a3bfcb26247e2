//! The signs that notes use, as word processors, equation editors and LaTeX spell them.

/// Whether a sign stands for the empty string. Slides write `∈` for it, and equation editors have
/// their own italic and bold letters.
///
/// Tables are written with any other character as a bare heading, so this list cannot grow without
/// changing the meaning of a saved file.
pub fn is_empty_string(sign: char) -> bool {
    "εϵɛƐ∈∊𝜀𝜖𝛆𝛜𝜺𝝐λΛ𝜆𝛌𝝀".contains(sign)
}

/// Whether a sign stands for the empty set.
pub fn is_empty_set(sign: char) -> bool {
    "∅φϕΦɸØø⌀⊘𝜙𝜑𝛟𝛗𝝓𝝋𝛷𝚽𝜱".contains(sign)
}

/// What a LaTeX command does in an expression or a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LatexWord {
    /// It prints this character.
    Sign(char),
    /// It sets a font, a size or a space, which changes no meaning.
    Style,
    /// It draws a bar over its argument, for the complement.
    Bar,
}

/// The meaning of a LaTeX command, named without its backslash.
pub fn latex_word(name: &str) -> Option<LatexWord> {
    Some(LatexWord::Sign(match name {
        "epsilon" | "varepsilon" | "eps" | "lambda" | "Lambda" => 'ε',
        "emptyset" | "varnothing" | "phi" | "varphi" | "Phi" => '∅',
        "Sigma" => 'Σ',
        "cup" | "bigcup" | "lor" | "vee" => '∪',
        "mid" | "vert" => '|',
        "cap" | "bigcap" => '∩',
        "cdot" | "circ" | "bullet" => '·',
        "ast" | "star" => '*',
        "neg" | "lnot" => '¬',
        "setminus" | "smallsetminus" | "backslash" => '∖',
        "lbrace" => '{',
        "rbrace" => '}',
        "dots" | "ldots" | "cdots" => '…',
        "alpha" => 'α',
        "beta" => 'β',
        "gamma" => 'γ',
        "overline" | "bar" => return Some(LatexWord::Bar),
        "left" | "right" | "big" | "bigl" | "bigr" | "Big" | "Bigl" | "Bigr" | "quad" | "qquad"
        | "text" | "texttt" | "textbf" | "textit" | "textrm" | "textsf" | "mathtt" | "mathbf"
        | "mathit" | "mathrm" | "mathsf" | "mathcal" | "boldsymbol" | "displaystyle" => {
            return Some(LatexWord::Style);
        }
        _ => return None,
    }))
}
