// The states that the menu offers. The page opens on the first.

/** @type {[string, Partial<import("./state.js").State>][]} */
export const EXAMPLES = [
  [
    "Dates, with named groups",
    {
      pattern: String.raw`(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)`,
      text: "Thompson's paper came out on 1968-06-01.\nThe build of 2024-02-29 passed, and that of 2024-3-1 never ran.\nFrom 2025-12-24 to 2026-01-02 the office is closed.",
      stage: "min",
      input: "1968-06-01",
      pattern2: String.raw`\d{4}-\d\d?-\d\d?`,
    },
  ],
  [
    "Prices, with look-around",
    {
      pattern: String.raw`(?<=[$€])\d+(?:\.(\d\d))?(?!\d)`,
      text: "3 coffees for €7.50, 12 bagels for $18, and 1 table for 40.",
      stage: "min",
      pattern2: String.raw`\d+(\.\d\d)?`,
    },
  ],
  [
    "Quotes, with a back-reference",
    {
      dialect: "pcre",
      pattern: String.raw`(["'])(?>\\.|(?!\1).)*+\1`,
      text: String.raw`say("it's here", 'a \'quoted\' word', "never closed)`,
      stage: "min",
      input: "'it'",
      pattern2: String.raw`"([^"\\\n]|\\.)*"|'([^'\\\n]|\\.)*'`,
    },
  ],
  [
    "A number, as a minimal DFA",
    {
      view: "automata",
      pattern: String.raw`-?\d+(\.\d+)?([eE][+-]?\d+)?`,
      text: "6.022e23, -273.15 and 42",
      stage: "min",
      input: "-2.5e+3",
      at: "4",
      pattern2: String.raw`-?\d*\.?\d+([eE][+-]?\d+)?`,
    },
  ],
  [
    "From an expression to a DFA",
    { view: "automata", dialect: "textbook", pattern: "(a+b)*abb", text: "abb aabb abab babb", input: "babb", dialect2: "textbook", pattern2: "Σ*bb" },
  ],
  [
    "A table from the notes",
    {
      view: "automata",
      dialect: "automaton",
      pattern: "        0         1\n-> q0   {q0,q1}   {q0}\n   q1   ∅         {q2}\n * q2   ∅         ∅",
      text: "01 0010 1101",
      stage: "dfa",
      input: "00101",
      dialect2: "textbook",
      pattern2: "(0+1)*01",
    },
  ],
  [
    "A five-tuple",
    {
      view: "automata",
      dialect: "automaton",
      pattern: "M = ({even, odd}, {0, 1}, δ, even, {odd})\nδ(even, 0) = even    δ(even, 1) = odd\nδ(odd, 0) = odd      δ(odd, 1) = even",
      text: "1 11 1011",
      input: "1011",
      dialect2: "textbook",
      pattern2: "0*1(0+10*1)*",
    },
  ],
  [
    "Did the rewrite change it?",
    { view: "compare", pattern: String.raw`[0-9]+(\.[0-9]+)?`, pattern2: String.raw`[0-9]*\.?[0-9]+`, text: "3.14, .5 and 10.", stage: "min" },
  ],
];
