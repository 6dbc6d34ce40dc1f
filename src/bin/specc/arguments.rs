//! The command line.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use specc::{Engine, Format, Lanes, Limits, Options, Plan, Reading, Schedule, Store};

/// Finds a faster program for a slow definition, proves it equal and fast, and runs it.
#[derive(Parser)]
#[command(name = "specc", version, after_help = "Example:\n  specc run examples/fib.spec 100000")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON object, also on failure
    #[arg(long, global = true)]
    pub json: bool,
    /// Print results and errors only
    #[arg(long, short, global = true)]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a spec, switching to a faster program as soon as one is proved
    #[command(
        after_help = "Examples:\n  specc run examples/fib.spec 100000\n  specc run examples/best_run.spec @prices.csv"
    )]
    Run(Run),
    /// Search for a faster program, and show it with its bound and its derivation
    #[command(
        after_help = "Examples:\n  specc optimize examples/fib.spec -o fast.spec --cert fib.cert\n  specc optimize examples/fib.spec --emit rust -o fib.rs"
    )]
    Optimize(Optimize),
    /// Measure a spec, its derived program and the proved bound on inputs of growing size
    #[command(
        after_help = "Examples:\n  specc bench examples/fib.spec n\n  specc bench examples/best_run.spec '[i * i % 19 - 9 for i in 0..n]' -o page.html"
    )]
    Bench(Bench),
    /// Prove or refute each lemma and candidate of a file, or the goal of a TIP problem
    #[command(after_help = "Example:\n  specc prove claims.spec --cert claims.cert")]
    Prove(Prove),
    /// Recheck a certificate with the kernel alone, and say what it proves
    #[command(after_help = "Example:\n  specc verify fib.cert --spec examples/fib.spec --program fast.spec")]
    Verify(Verify),
    /// Print a spec's result for each prefix of its input, or its values at 0, 1, 2, ...
    #[command(
        after_help = "Examples:\n  seq -5 5 | specc stream examples/best_run.spec\n  specc stream examples/pi.spec --take 20"
    )]
    Stream(Stream),
    /// Search for the shortest program that is provably equal to a spec
    #[command(after_help = "Example:\n  specc shortest examples/rabbits.spec -o short.specb")]
    Shortest(Shortest),
    /// Search all programs for one that makes an input with a given result
    #[command(after_help = "Example:\n  specc invert examples/puzzles.spec --fn multiplied 391")]
    Invert(Invert),
    /// Parse and type-check a file
    #[command(after_help = "Example:\n  specc check examples/fib.spec")]
    Check { file: PathBuf },
    /// Print the value of an expression in a file's scope, running everything as written
    #[command(after_help = "Example:\n  specc eval examples/fib.spec '[fib(n) for n in 0..10]'")]
    Eval(Eval),
    /// Evaluate expressions at a prompt
    #[command(after_help = "Example:\n  specc repl examples/fib.spec")]
    Repl(Repl),
    /// Lay source files out in the standard way, keeping comments
    #[command(after_help = "Example:\n  specc fmt examples/*.spec")]
    Fmt(Fmt),
    /// Compile a file to bytecode
    #[command(after_help = "Example:\n  specc build examples/fib.spec -o fib.specb")]
    Build(Build),
    /// List the bytecode of a file, or with --fn of one function and all that it calls
    #[command(after_help = "Example:\n  specc disasm examples/fib.spec")]
    Disasm(Target),
    /// Run a spec as written on the interpreter and as native code, side by side
    #[command(after_help = "Example:\n  specc compare examples/fib.spec 32")]
    Compare(Compare),
    /// List or clear the proofs that are kept between runs
    #[command(after_help = "Example:\n  specc store list")]
    Store(Manage),
    /// Print a script that completes specc's commands in a shell
    #[command(after_help = "Example:\n  source <(specc completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Target {
    /// A .spec or a compiled .specb
    pub file: PathBuf,
    /// The function to take, instead of the file's only spec
    #[arg(long = "fn", value_name = "NAME")]
    pub function: Option<String>,
}

#[derive(Args)]
pub struct Input {
    #[command(flatten)]
    pub target: Target,
    /// An expression in the file's scope, @PATH for a data file (@- for standard input), or @PATH:a,b for columns
    #[arg(value_name = "ARG")]
    pub arguments: Vec<String>,
    /// Read each List<Int> of a data file as characters, not as numbers
    #[arg(long)]
    pub text: bool,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub input: Input,
    /// Run the function as written, and search for nothing
    #[arg(long)]
    pub plain: bool,
    #[command(flatten)]
    pub format: FormatFlag,
    #[command(flatten)]
    pub scheduling: ScheduleFlags,
    #[command(flatten)]
    pub machine: MachineFlags,
}

#[derive(Args)]
pub struct Stream {
    #[command(flatten)]
    pub target: Target,
    /// Stop after this many results
    #[arg(long, value_name = "N", value_parser = count)]
    pub take: Option<u64>,
    #[command(flatten)]
    pub format: FormatFlag,
    #[command(flatten)]
    pub scheduling: ScheduleFlags,
    #[command(flatten)]
    pub machine: MachineFlags,
}

#[derive(Args)]
pub struct Shortest {
    #[command(flatten)]
    pub target: Target,
    /// Write it compiled, with its source, or as source alone if the name ends in .spec
    #[arg(long, short, value_name = "OUT.specb")]
    pub output: Option<PathBuf>,
    /// Write the certificate
    #[arg(long, value_name = "OUT")]
    pub cert: Option<PathBuf>,
    /// The time to search
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "5")]
    pub budget: Duration,
    #[command(flatten)]
    pub limits: LimitFlags,
    /// Accepted as by every command that searches; these proofs are not stored
    #[command(flatten)]
    _search: SearchFlags,
}

#[derive(Args)]
pub struct Invert {
    #[command(flatten)]
    pub target: Target,
    /// The result that is wanted, as an expression or @PATH; with --maximize, one that is good enough
    #[arg(required_unless_present = "maximize")]
    pub value: Option<String>,
    /// Look for the input with the greatest result, and report the best when the time is up
    #[arg(long)]
    pub maximize: bool,
    /// Read each List<Int> of a data file as characters, not as numbers
    #[arg(long)]
    pub text: bool,
    /// The most time to search [default: 60, or 5 with --maximize]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub budget: Option<Duration>,
    #[command(flatten)]
    pub machine: MachineFlags,
}

#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub machine: MachineFlags,
}

#[derive(Args)]
pub struct Eval {
    pub file: PathBuf,
    pub expression: String,
    #[command(flatten)]
    pub format: FormatFlag,
    #[command(flatten)]
    pub machine: MachineFlags,
}

#[derive(Args)]
pub struct Repl {
    /// Without one, only the prelude is in scope
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub machine: MachineFlags,
}

#[derive(Args)]
pub struct Fmt {
    /// Each is rewritten in place; - goes from standard input to standard output
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// Change nothing, and fail if anything would change
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Build {
    #[command(flatten)]
    pub target: Target,
    /// Where to write it [default: FILE with the extension .specb]
    #[arg(long, short, value_name = "OUT.specb")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Optimize {
    #[command(flatten)]
    pub target: Target,
    /// Write a file that stands alone, with the best program as its spec
    #[arg(long, short, value_name = "FAST.spec")]
    pub output: Option<PathBuf>,
    /// Write the certificate
    #[arg(long, value_name = "OUT")]
    pub cert: Option<PathBuf>,
    /// Print the best program in another language, or with -o write it; the translation is tested, not proved
    #[arg(long, value_enum, value_name = "LANGUAGE")]
    pub emit: Option<Language>,
    /// Look for the incremental program that `specc stream` would change over to
    #[arg(long)]
    pub stream: bool,
    /// The most time to search
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    pub budget: Duration,
    #[command(flatten)]
    pub limits: LimitFlags,
    #[command(flatten)]
    pub search: SearchFlags,
}

#[derive(Args)]
#[command(mut_arg("timeout", |it| it.help("Stop each run after this much time [default: 2, unless --fuel is given]")))]
pub struct Bench {
    #[command(flatten)]
    pub target: Target,
    /// An expression in the variable n and the file's scope
    #[arg(value_name = "ARG")]
    pub arguments: Vec<String>,
    /// The values of n: FROM..TO in steps of 1, 2, 5, 10 and so on, or a list such as 10,20,30
    #[arg(long, value_parser = sizes, default_value = "1..1e5")]
    pub sizes: Sizes,
    /// Write a page with plots, both programs and the proof, or the plot of steps alone if the name ends in .svg
    #[arg(long, short, value_name = "PAGE.html")]
    pub output: Option<PathBuf>,
    /// The most time to search
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    pub budget: Duration,
    #[command(flatten)]
    pub search: SearchFlags,
    #[command(flatten)]
    pub machine: MachineFlags,
}

/// At least one, and each greater than the last.
#[derive(Clone)]
pub struct Sizes(pub Vec<u64>);

#[derive(Args)]
pub struct Prove {
    pub file: PathBuf,
    /// Write one certificate for all that is proved
    #[arg(long, value_name = "OUT")]
    pub cert: Option<PathBuf>,
    /// The most time to spend on each claim
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    pub budget: Duration,
    #[command(flatten)]
    pub limits: LimitFlags,
    /// Accepted as by every command that searches; these proofs are not stored
    #[command(flatten)]
    _search: SearchFlags,
}

#[derive(Args)]
pub struct Verify {
    #[arg(value_name = "CERT")]
    pub certificate: PathBuf,
    /// The file whose spec or claims it must be about
    #[arg(long, value_name = "FILE")]
    pub spec: Option<PathBuf>,
    /// The function of that file that it must be about, if that is not a spec
    #[arg(long = "fn", value_name = "NAME", requires = "spec")]
    pub function: Option<String>,
    /// The file whose spec and bound must be the certified program and bound
    #[arg(long, value_name = "FAST.spec")]
    pub program: Option<PathBuf>,
    #[command(flatten)]
    pub limits: LimitFlags,
}

#[derive(Args)]
pub struct Manage {
    #[arg(value_enum, default_value_t)]
    pub action: StoreAction,
    /// The store's folder [default: $SPECC_STORE, or the user's cache folder]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub store: Option<PathBuf>,
}

#[derive(Args)]
pub struct FormatFlag {
    /// How to write the result; with --json, that text is the field `formatted` [default: spec]
    #[arg(long, value_enum)]
    format: Option<FormatChoice>,
}

#[derive(Args)]
pub struct ScheduleFlags {
    /// How searching and running share the machine
    #[arg(long, value_enum, default_value_t)]
    schedule: ScheduleChoice,
    #[command(flatten)]
    pub search: SearchFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct SearchFlags {
    /// Where proofs are kept between runs [default: $SPECC_STORE, or the user's cache folder]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    store: Option<PathBuf>,
    /// Neither use nor keep the proofs of other runs
    #[arg(long, overrides_with = "store")]
    no_store: bool,
    /// Which lanes of the search run
    #[arg(long = "search", value_name = "LANES", value_enum, default_value_t)]
    lanes: LanesChoice,
    /// The most threads to search on; this never changes what is found [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = threads)]
    jobs: Option<NonZeroUsize>,
}

#[derive(Args)]
#[command(next_help_heading = "Machine")]
pub struct MachineFlags {
    /// What executes the code; this never changes a result or a step count
    #[arg(long, value_enum, default_value_t)]
    engine: EngineChoice,
    /// Stop after this many steps
    #[arg(long, value_name = "N", value_parser = count)]
    fuel: Option<u64>,
    /// Stop after this much time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop at this much memory, such as 512M or 2G [default: 8G, or half of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<usize>,
}

/// For the commands that work on proofs, and run no code of their own.
#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
    /// Give up after this much time in all, and write nothing
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Give up at this much memory, such as 512M or 2G [default: 8G, or half of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Language {
    /// A module that needs the crate dashu-int
    Rust,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum StoreAction {
    #[default]
    List,
    Clear,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatChoice {
    /// As source
    Spec,
    /// A row for each element, under the names of the fields
    Csv,
    /// With an object for each record
    Json,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum ScheduleChoice {
    /// Search on another core, and switch programs without restarts
    #[default]
    Auto,
    /// Hutter's algorithm: one thread, shares of 1:1:8, the same figures every time
    Paper,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum LanesChoice {
    #[default]
    All,
    /// Derive programs from the spec
    Guided,
    /// Go through all proofs in order of length
    Exhaustive,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum EngineChoice {
    /// Interpret, and compile what gets hot
    #[default]
    Auto,
    Interp,
    Jit,
}

impl Command {
    /// The files that its flags tell it to write.
    pub fn outputs(&self) -> Vec<&PathBuf> {
        match self {
            Command::Optimize(Optimize { output, cert, .. }) | Command::Shortest(Shortest { output, cert, .. }) => {
                output.iter().chain(cert).collect()
            }
            Command::Bench(Bench { output, .. })
            | Command::Build(Build { output, .. })
            | Command::Prove(Prove { cert: output, .. }) => output.iter().collect(),
            _ => Vec::new(),
        }
    }
}

impl From<ScheduleChoice> for Schedule {
    fn from(choice: ScheduleChoice) -> Schedule {
        match choice {
            ScheduleChoice::Auto => Schedule::Auto,
            ScheduleChoice::Paper => Schedule::Paper,
        }
    }
}

impl FormatFlag {
    pub fn chosen(&self) -> Option<Format> {
        self.format.map(|choice| match choice {
            FormatChoice::Spec => Format::Spec,
            FormatChoice::Csv => Format::Csv,
            FormatChoice::Json => Format::Json,
        })
    }
}

impl SearchFlags {
    pub fn store(&self, target: &Target) -> Option<Store> {
        let store = if self.no_store { None } else { self.store.clone().map(Store::at).or_else(Store::usual) };
        store.map(|store| store.for_file(&target.file, target.function.as_deref()))
    }

    pub fn plan(&self, target: &Target, is_for_stream: bool) -> Plan {
        Plan { lanes: self.lanes(), store: self.store(target), is_for_stream, jobs: self.jobs }
    }

    fn lanes(&self) -> Lanes {
        match self.lanes {
            LanesChoice::All => Lanes::All,
            LanesChoice::Guided => Lanes::Guided,
            LanesChoice::Exhaustive => Lanes::Exhaustive,
        }
    }
}

impl ScheduleFlags {
    /// The store, already at work if the run can begin with a stored pair.
    pub fn store_for_run(&self, target: &Target) -> Option<Store> {
        let is_usual = matches!((self.schedule, self.search.lanes), (ScheduleChoice::Auto, LanesChoice::All));
        self.search.store(target).map(|store| if is_usual { store.looking_ahead() } else { store })
    }

    pub fn options(&self, store: Option<Store>, Reading { engine, limits, .. }: Reading) -> Options {
        Options {
            engine,
            limits,
            schedule: self.schedule.into(),
            store,
            lanes: self.search.lanes(),
            jobs: self.search.jobs,
        }
    }
}

impl MachineFlags {
    /// The time starts now.
    pub fn reading(&self, as_text: bool) -> Reading {
        let engine = match self.engine {
            EngineChoice::Auto => Engine::Auto,
            EngineChoice::Interp => Engine::Interp,
            EngineChoice::Jit => Engine::Jit,
        };
        let limits = Limits {
            fuel: self.fuel.unwrap_or(u64::MAX),
            deadline: self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            memory: self.max_memory.unwrap_or_else(|| Limits::default().memory),
            interrupt: None,
        };
        Reading { engine, limits, as_text }
    }
}

/// Puts a space before `-5`, `-2 ** 64` or `-abs(x)`, so that it is taken as an expression wherever the flags stand.
pub fn shield_negation(word: OsString) -> OsString {
    let Some(rest) = word.to_str().and_then(|word| word.strip_prefix('-')) else { return word };
    let is_flag = rest.starts_with('-') || rest == "V" || rest.starts_with(char::is_lowercase) && !rest.contains('(');
    if is_flag || rest.is_empty() { word } else { format!(" -{rest}").into() }
}

fn count(text: &str) -> Result<u64, &'static str> {
    let digits = text.replace('_', "");
    let (digits, exponent) = digits.split_once('e').unwrap_or((&digits, "0"));
    let number = || digits.parse::<u64>().ok()?.checked_mul(10u64.checked_pow(exponent.parse().ok()?)?);
    number().ok_or("expected a whole number below 2^64, such as 1000000 or 1e9")
}

fn threads(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a number of threads, 1 or more")
}

fn sizes(text: &str) -> Result<Sizes, &'static str> {
    let mut sizes = Vec::new();
    for part in text.split(',').map(str::trim) {
        let (from, to) = part.split_once("..").unwrap_or((part, part));
        let (from, to) = (count(from)?, count(to.trim_start_matches('='))?);
        let round = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
        sizes.push(from);
        sizes.extend(round.filter(|&n| from < n && n < to).chain((from != to).then_some(to)));
    }
    sizes.is_sorted_by(|a, b| a < b).then_some(Sizes(sizes)).ok_or("expected rising sizes, such as 1..1e6 or 10,20,30")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds =
        text.strip_suffix('s').unwrap_or(text).parse().ok().and_then(|it| Duration::try_from_secs_f64(it).ok());
    seconds.ok_or("expected a number of seconds, such as 10 or 0.5")
}

fn size(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"].iter().position(|it| *it == unit.trim_end_matches('B').trim_end_matches('I'));
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => Ok((number * 1024f64.powi(power as i32)) as usize),
        _ => Err("expected a size such as 512M or 2G"),
    }
}
