//! The numbers behind every choice. Unless a unit is given, a cost is in *steps*: the time in which a
//! warm DFA reads one byte. The benchmark that is named is the one that moves most with the number.

use crate::cache::GrowthRates;

// When prefilters are built.

/// Planning costs about this much, and a step more for every few states of the NFA (curated `compile`).
pub(crate) const PLANNING: usize = 512;
pub(crate) const NFA_STATES_PER_PLANNING_STEP: usize = 16;
/// On fewer bytes than this, setting up the sieve costs more than it saves (`everyday/validate`).
pub(crate) const SIEVE_LENGTH: usize = 160;
/// So many attempts may fail before the sieve is first asked. It reads a whole block, which a search
/// that ends at once does not repay.
pub(crate) const FAILURES_BEFORE_SIEVE: usize = 3;

// Lines and fields (`everyday/validate`, `grok`, `nerode-bench corpus`).

/// The gate is built after this many searches for each cell of the NFA's table, by which time
/// it would have saved what it costs. Laying it out costs as much as this many cells.
pub(crate) const SEARCHES_PER_CELL: usize = 2;
pub(crate) const GATE_CELLS: usize = 100;
/// It copies a scan for up to this many literals.
pub(crate) const MOST_GATE_NEEDLES: usize = 64;
/// A larger NFA seldom has a DFA over bytes that is small enough.
pub(crate) const MOST_SHORT_STATES: usize = 200;
/// That reads up to this many bytes by shifts or by its table. On more, prefilters and skips are faster.
pub(crate) const SHIFT_REACH: usize = 256;
pub(crate) const TABLE_REACH: usize = 96;
/// And this many by a table with a state that loops, which the lazy DFA would skip through
/// (`look-around/password`).
pub(crate) const LOOPING_REACH: usize = 40;
/// Of a longer text it reads this many, in case they settle the matter (`cliffs/many-groups`).
pub(crate) const GATE_PREFIX: usize = 12;
/// A line is tested for the literals of up to this many further parts of the pattern, if they hit less
/// often than this (`cliffs/gap-absent`, `cliffs/many-groups-unanchored`).
pub(crate) const MOST_PARTS_TESTED: usize = 2;
pub(crate) const PART_RATE: f32 = 0.01;
/// Literals that the plan has no use for go first if they are this many times as rare as the first byte,
/// which also tells the DFA where to begin.
pub(crate) const RARER_THAN_FIRST_BYTE: f32 = 2.0;
/// Up to this many look-aheads at the start of the text get a DFA each (`look-around/password`).
pub(crate) const MOST_PREMISES: usize = 8;
/// A pattern that is tied to the start has its first byte tested apart if there are no more than this.
pub(crate) const FEW_FIRST_BYTES: usize = 3;
/// A first byte that is this common stops a scan within a few bytes.
pub(crate) const COMMON_FIRST_BYTE: f32 = 0.05;
/// After this many lines that match, or do so at their start, the next is expected to. One that does not
/// takes this many off the count, so fewer than one in nine may.
pub(crate) const STREAK: usize = 64;
pub(crate) const STREAK_LOST: usize = 8;
/// The longest haystack that counts as a line, which bounds what a wrong guess costs.
pub(crate) const LONGEST_LINE: usize = 1024;

// Attempts against an unanchored walk.

/// What an attempt costs beside the bytes that it reads (`everyday/extract`).
pub(crate) const ATTEMPT: usize = 14;
/// What attempts may waste ahead of their progress: this, or on short text a quarter of what is left.
pub(crate) const ATTEMPT_OVERDRAFT: usize = 96;
pub(crate) const BYTES_LEFT_PER_OVERDRAFT: usize = 4;
/// And this much more for each start that one hit of the literals leaves, up to so many starts.
pub(crate) const OVERDRAFT_PER_CANDIDATE: usize = 4;
pub(crate) const MOST_CANDIDATES: usize = 4096;
/// Reading this many bytes past a match is no waste. After a failure this long, the other starts of
/// the same hit are left to one unanchored walk (curated `bounded-repeat/context`).
pub(crate) const SHORT_READ: usize = 16;
/// How many times slower an unanchored walk is while its states are still to be made.
pub(crate) const COLD_WALK: usize = 16;
/// Up to this many bytes, one unanchored walk is the quickest way to learn whether there is a match,
/// unless the literals name a single start and have failed fewer times than this (curated `grep` rows).
pub(crate) const SHORT_TEXT: usize = 128;
pub(crate) const FAILURES_ON_SHORT_TEXT: usize = 2;
/// When any match will do, an attempt may read this many bytes, and as many as the search has passed.
/// A later start may have matched long since. It covers a line, which is what is mostly asked about.
pub(crate) const ANY_MATCH_REACH: usize = 1024;
/// The same when the earliest end is wanted, which is asked again from each answer on.
pub(crate) const EARLIEST_REACH: usize = 16;
/// An unanchored walk for those two may read that much, and one part in this many of its starts, past
/// them. It is then begun again with this many times as many, so all but the last add a third at worst.
pub(crate) const WIDENING: usize = 4;

// Attempts one by one against a batch (`nerode-bench corpus`, `everyday/extract`).

/// With fewer bytes left, a batch would seldom repay its beginning.
pub(crate) const BATCH_LENGTH: usize = 256;
/// What a failed preview costs beside the bytes that it reads, and the most that one may read.
pub(crate) const PREVIEW: usize = 2;
pub(crate) const PREVIEW_REACH: usize = 1024;
/// The most bytes that the loop over the places of one byte reads from each.
pub(crate) const FAILURE_REACH: usize = 32;
/// What a hit costs in a batch, and a listed place of one byte that fails.
pub(crate) const BATCH_HIT: usize = 10;
pub(crate) const LISTED_HIT: usize = 2;
/// More starts than this before one hit may be better left to an unanchored walk (curated
/// `bounded-repeat/context`).
pub(crate) const BATCH_STARTS: usize = 32;
/// A batch is booked after this many failures at the latest.
pub(crate) const BATCH_FAILURES: usize = 128;
/// Matches are listed after this many were found one by one, first in a block of this many bytes. That
/// pays if it has this many. If not, the first number doubles, up to so many times.
pub(crate) const BATCH_SAMPLE: usize = 16;
pub(crate) const FIRST_BATCH_BLOCK: usize = 1024;
pub(crate) const PAYING_BATCH: usize = 2;
pub(crate) const MOST_BATCH_FAILURES: u32 = 4;

// Attempts against the lexer (`tokenizers`, `everyday/dense`).

/// The lexer saves this much on each match, so it pays where they lie this many bytes apart.
pub(crate) const DENSE_MATCH: usize = 14;
/// So many matches are sampled to tell. The number doubles with each block that did not pay, up to so
/// many times, which makes such trials a small part of the search.
pub(crate) const DENSE_SAMPLE: usize = 16;
pub(crate) const MOST_DENSE_FAILURES: u32 = 8;
/// The bytes in the first block. With fewer left, a new table would not be repaid.
pub(crate) const FIRST_DENSE_BLOCK: usize = 256;
/// From this many bytes on, walking a block in lanes saves more than joining them costs.
pub(crate) const LANES_BLOCK: usize = 512;
/// What a doubt costs beside the attempt that settles it, and how many more doubts than events end a block.
pub(crate) const DOUBT: usize = 16;
pub(crate) const FREE_DOUBTS: usize = 4;

// The prefilter against a skip to one byte (`nerode-bench corpus`).

/// The cycles that a skip costs for each byte that it tries, with the turn that it interrupts.
pub(crate) const SKIP: f32 = 120.0;
/// The cycles for each byte of a skip, which is a scan with half of a pair of probes.
#[inline]
pub(crate) fn skipped_byte() -> f32 {
    nerode_simd::Level::detect().costs().probes / 2.0
}
/// The least that it is taken to save on a byte, so that a skip of some KiB pays beside any scan.
pub(crate) const LEAST_SAVED: f32 = 0.02;
/// No shorter skip pays, since the sieve then begins a block (curated `bounded-repeat/context`).
pub(crate) const LEAST_PAYING_SKIP: usize = 1024;
/// The bytes in the prefilter's turn after a skip that paid.
pub(crate) const SHORTEST_TURN: usize = 256;
/// A long one pays for up to this many, since a rare byte comes in clusters.
pub(crate) const MOST_SKIP_CREDIT: usize = 16;
/// After one that is not paid for, the turn is doubled so many times, from that of the first up to 256 KiB.
pub(crate) const TURN_DOUBLINGS: u8 = 2;
pub(crate) const MOST_TURN_DOUBLINGS: u8 = 10;
/// A scan for a sole byte is as fast as a skip, and gains only by its hits. So its later turns have 32 KiB.
pub(crate) const SOLE_BYTE_DOUBLINGS: u8 = 7;
/// The first turn has 2 KiB. Lines, and most searches among dense matches, end within it.
pub(crate) const FIRST_TURN_DOUBLINGS: u8 = 3;

// Literals against the sieve and the DFA.

/// The cycles for each byte that a sieve is taken to spend until it is built (`everyday/literal`).
pub(crate) const SIEVED_BYTE: f32 = 0.4;
/// What a hit costs more than a mark of the sieve: leaving the scan, checking the needle and scanning
/// again (`look-around/sentence-break`).
pub(crate) const HIT: usize = 24;
/// A match further than this from the last has paid for that, whatever the sieve (`everyday/extract`).
pub(crate) const THICK_HITS: usize = 512;
/// First bytes that are rarer than this are scanned for as literals are (`nerode-bench corpus`).
pub(crate) const RARE_FIRST_BYTE: f32 = 0.02;
/// What fails only after a longer read would mostly get through the sieve as well.
pub(crate) const MOST_BLAME: usize = 64;
/// The bytes of the sieve's progress that hits may waste in a burst.
pub(crate) const LITERAL_OVERDRAFT: usize = 8192;
/// The cycles that failed checks of literals may waste in a burst.
pub(crate) const CHECK_OVERDRAFT: usize = 8192;
/// The cycles for each byte that they may waste for good: what a small DFA takes, twice over. A DFA
/// for many literals misses the processor's cache, so there is a cycle more for every so many.
pub(crate) const CHECK_RATE: usize = 12;
pub(crate) const LITERALS_PER_CHECK_CYCLE: usize = 2048;
/// The cycles for each byte while the DFA that would take over is thrashing (`everyday/words`).
pub(crate) const CHECK_RATE_WHILE_THRASHING: usize = 1024;
/// The bytes that are left to the DFA when checks have wasted too much. It makes the overdraft of
/// the next trial a cycle a byte.
pub(crate) const UNCHECKED_STRETCH: usize = CHECK_OVERDRAFT;

/// A scan for more literals than this tests a whole block before it gives its first match. That wastes
/// this many cycles if the match lies within a few bytes (`cliffs/dictionary`).
pub(crate) const MANY_LITERALS: usize = 1000;
pub(crate) const WASTED_BLOCK: usize = 400;

// A set that is taken apart (`nerode-bench rules`). These are in cycles.

/// The cycles of one step.
pub(crate) const CYCLES_PER_STEP: usize = 6;
/// Searching for one rule alone costs this, and a cycle for every so many bytes, which is what its own
/// prefilter takes on a good day.
pub(crate) const ALONE: usize = 30;
pub(crate) const BYTES_PER_CYCLE_ALONE: usize = 8;
/// What it costs to begin a walk of one rule's DFA, and of a shared one.
pub(crate) const WALK: usize = 50;
pub(crate) const SHARED_WALK: usize = 230;
/// The same beside rules that are tied to the start, whose gates mostly read one byte.
pub(crate) const ANCHORED_SHARED_WALK: usize = 450;
/// Up to this many rules have one gate for all, which goes first.
pub(crate) const FEW_RULES: usize = 32;
/// What the scan for all atoms costs to begin, for each atom that it finds and for each trigger.
pub(crate) const SCAN: usize = 270;
pub(crate) const ATOM: usize = 30;
pub(crate) const TRIGGER: usize = 20;
/// The bytes in the first block that is scanned, for a survey and for the leftmost match. On a haystack
/// no longer than that, whole formulas are tested. Blocks then double up to a size whose hits stay in
/// the first-level cache.
pub(crate) const SURVEY_BLOCK: usize = 1024;
pub(crate) const LEFTMOST_BLOCK: usize = 128;
pub(crate) const LARGEST_BLOCK: usize = 16 << 10;
/// A block may have this many triggers, and a thread keeps room for this many findings. Both bound
/// what a hostile text leaves allocated.
pub(crate) const MOST_TRIGGERS: usize = 1 << 16;
pub(crate) const KEPT_FINDINGS: usize = 1024;
/// A shared DFA is first judged after this many bytes, or this many halts at a match. A halt costs this,
/// and as much again for every so many patterns that it reports.
pub(crate) const FIRST_SLICE: usize = 256;
pub(crate) const FREE_HALTS: usize = 8;
pub(crate) const HALT: usize = 50;
pub(crate) const PATTERNS_PER_HALT: usize = 8;
/// The table of a group may take this many bytes for each byte of its rules' shortest matches, if that is
/// more than the default. It is a row and a key, which is what a trie has.
pub(crate) const TRIE_BYTES_PER_BYTE: usize = 512;
/// More rules than this share the room of this many tables, down to this many bytes each. It bounds what
/// a text that triggers them all can take.
pub(crate) const FULL_TABLES: usize = 256;
pub(crate) const LEAST_TABLE_BYTES: usize = 256 << 10;
/// A group may make the forward DFA's allowance of states once more for every so many of its NFA's.
pub(crate) const NFA_STATES_PER_ALLOWANCE: usize = 2000;
/// The leftmost match is sought rule by rule if this many are ambiguous. Fewer make a DFA of some
/// thousands of states at most, which is faster when warm (curated `date` and `lexer-veryl`).
pub(crate) const AMBIGUOUS_RULES: usize = 8;
/// A repeat is long if it has this many optional rounds.
pub(crate) const LONG_REPEAT: u32 = 8;
/// An alternation is taken apart if no more nodes than this stand around it, to be copied for each branch.
pub(crate) const NODES_AROUND_BRANCHES: usize = 32;
/// The bytes that the search rule by rule may read past its matches, for each byte of progress.
pub(crate) const OVERRUN_PER_WASTE: usize = 64;

// The lazy DFA against its fallbacks. A DFA pauses after every 16 new states.

/// The forward DFA. It may make 2,000 states at once and then one for every 128 bytes, at which
/// it is as fast as the Glushkov automaton. A trial of 16 states takes a tenth of the time of the
/// 32 KiB that the fallback reads between two (`exponential`).
pub(crate) const FORWARD_GROWTH: GrowthRates =
    GrowthRates { pause: 32 << 10, byte: 16, allowance: 125 * (32 << 10), most_debt: 256 << 10 };
/// The tagged DFA. The Pike VM is slow enough to be worth 40,000 states, and then one for every 16
/// bytes (curated `lexer-veryl`).
pub(crate) const TAGGED_GROWTH: GrowthRates =
    GrowthRates { pause: 4 << 10, byte: 16, allowance: 2500 * (4 << 10), most_debt: 4 << 10 };
/// The bytes that the Glushkov automaton reads past a match count this many to one against it, and
/// it may overdraw by this much. Then the DFA takes over, which can carry failed threads.
pub(crate) const GLUSHKOV_BYTES_PER_WASTE: usize = 16;
pub(crate) const GLUSHKOV_OVERDRAFT: usize = 128;
/// The Pike VM copies every slot for every state. Past this many, it retraces its path instead.
pub(crate) const COPIED_SLOTS: usize = 1 << 14;

// Probes against a sweep.

/// What a probe costs beside the bytes that it reads (`look-around`).
pub(crate) const PROBE: usize = 4;
/// What probes may cost beyond the length of the text, so that short text is never swept.
pub(crate) const PROBE_ALLOWANCE: usize = 256;
/// A body of up to this many bytes with no look-around in it is always probed. Each probe is short,
/// so they are linear together and need no memory.
pub(crate) const ALWAYS_PROBED: usize = 16;

// Streams.

/// Fewer new bytes than this are not worth finding the frontier, or moving the buffer.
pub(crate) const STREAM_BATCH: usize = 256;
/// Finding the frontier takes time by the size of the NFA, so a large one asks a reader for this many bytes
/// for each state, up to so many.
pub(crate) const READ_BYTES_PER_STATE: usize = 64;
pub(crate) const LARGEST_READ: usize = 2 << 20;
/// A look-ahead that has left this many bytes undecided is asked again only when they have doubled.
pub(crate) const PROMPT_BYTES: usize = 1024;

// Work that is counted for tests.

/// The bytes of a vector scan that count as one step.
pub(crate) const SCANNED_BYTES_PER_STEP: usize = 16;
/// The steps that a byte of the Pike VM counts as. That is the least it takes.
pub(crate) const PIKE_VM_BYTE: usize = 8;
