//! Setting a shell up.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::rc::Rc;

use super::callbacks::Callbacks;
use super::host::Host;
use super::policy::Concern;
use super::session::enter;
use super::variables::assign;
use super::{Call, Error, Launch, Open, OpenRequest, Runtime, SessionState, Shell, Stream, UnixRuntime};
use crate::base::builtin::Builtin;
use crate::base::name::NameTable;
use crate::base::show;
use crate::exec::{Answer, Guard};
use crate::guard::Policy;
use crate::state::{Attributes, Checkpoint, Options, Positional, ProcessScope, ShellState};
use crate::syntax::FdNumber;

/// The language that a shell starts in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Strict POSIX, as `set -o posix` gives.
    Posix,
    /// All of bash's features, and POSIX's side where the two disagree.
    #[default]
    Mxsh,
    /// bash 5.2, as `set -o bash` gives. The shell imports the functions that bash has exported.
    Bash,
}

/// Makes a [`Shell`] or a [`SessionState`]. It comes from [`Shell::builder`].
#[derive(Default)]
#[must_use]
pub struct Builder {
    leaves_environment: bool,
    checkpoint: Option<Checkpoint>,
    variables: Vec<(String, Vec<u8>, Attributes)>,
    arguments: Option<Vec<Vec<u8>>>,
    folder: Option<Vec<u8>>,
    streams: [Stream; 3],
    dialect: Option<Dialect>,
    callbacks: Callbacks,
    refuses_unspecified: bool,
    policy: Option<Policy>,
}

impl Builder {
    /// Starts without the host's environment. The in-memory runtime always does.
    pub fn env_clear(self) -> Self {
        Builder { leaves_environment: true, ..self }
    }

    /// Sets a variable and exports it.
    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.variables.push((name.into(), value.as_ref().as_bytes().into(), Attributes::EXPORTED));
        self
    }

    /// Sets a variable.
    pub fn var(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.variables.push((name.into(), value.as_ref().as_bytes().into(), Attributes::empty()));
        self
    }

    /// Sets the positional parameters, from `$1`.
    pub fn args(self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        Builder { arguments: Some(arguments.into_iter().map(|it| it.as_ref().as_bytes().into()).collect()), ..self }
    }

    /// Sets the working directory. Without this it is the host's, as that is when the shell is built.
    pub fn cwd(self, path: impl AsRef<Path>) -> Self {
        Builder { folder: Some(path.as_ref().as_os_str().as_bytes().into()), ..self }
    }

    /// Sets standard input.
    pub fn stdin(mut self, stream: Stream) -> Self {
        self.streams[0] = stream;
        self
    }

    /// Sets standard output.
    pub fn stdout(mut self, stream: Stream) -> Self {
        self.streams[1] = stream;
        self
    }

    /// Sets standard error.
    pub fn stderr(mut self, stream: Stream) -> Self {
        self.streams[2] = stream;
        self
    }

    /// Makes the shell strictly POSIX, as `set -o posix` does.
    pub fn posix(self) -> Self {
        self.dialect(Dialect::Posix)
    }

    /// Chooses the dialect. Without this it is the default, or that of the checkpoint.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Builder { dialect: Some(dialect), ..self }
    }

    /// Refuses, with status 126, the commands whose behaviour POSIX leaves unspecified, such as `local`,
    /// `source` and `pushd`. `command` does not get around this. Functions and the host's builtins still run.
    pub fn refuse_unspecified_utilities(self) -> Self {
        Builder { refuses_unspecified: true, ..self }
    }

    /// Adds a builtin, which returns its exit status. It comes before any other but a special builtin.
    ///
    /// Wherever the script calls it, it runs in the host; see [The host's code](crate#the-hosts-code).
    pub fn builtin(mut self, name: &str, builtin: impl Fn(&mut Call<'_>) -> u8 + 'static) -> Self {
        self.callbacks.builtins.insert(name.into(), Box::new(builtin));
        self
    }

    /// Rules on each program that the script starts, `exec`'s included, before it is looked for in `PATH`.
    ///
    /// The handler sees the real arguments, after the guard has. It can serve the program itself, as a builtin would.
    ///
    /// ```
    /// use mxsh::{Launch, Shell};
    ///
    /// let mut shell = Shell::builder()
    ///     .on_launch(|call| match std::path::Path::new(call.args()[0]).file_name() {
    ///         Some(name) if name == "curl" => Launch::Refuse("no network here".into()),
    ///         _ => Launch::Allow,
    ///     })
    ///     .build()?;
    /// assert_eq!(shell.run("page=$(curl example.org 2>&-)").status, 126);
    /// # Ok::<(), mxsh::Error>(())
    /// ```
    pub fn on_launch(mut self, handler: impl Fn(&mut Call<'_>) -> Launch + 'static) -> Self {
        self.callbacks.on_launch = Some(Box::new(handler));
        self
    }

    /// Rules on each file that the shell opens for the script: in a redirection, `$(<file)`, `.` or `history`.
    ///
    /// It does not hear of the files that programs open, nor of the folders that patterns list.
    pub fn on_open(mut self, handler: impl Fn(&OpenRequest) -> Open + 'static) -> Self {
        self.callbacks.on_open = Some(Box::new(handler));
        self
    }

    /// Turns the guard on. Scripts cannot turn it off.
    pub fn policy(self, policy: Policy) -> Self {
        Builder { policy: Some(policy), ..self }
    }

    /// Answers the guard's questions. Without this, and in a background job, every question is refused.
    pub fn on_ask(mut self, answer: impl Fn(&[Concern]) -> Answer + 'static) -> Self {
        self.callbacks.on_ask = Some(Box::new(answer));
        self
    }

    /// Makes a detached session: one that starts from what a checkpoint carries, and not from the host's environment.
    pub fn checkpoint(self, checkpoint: Checkpoint) -> Self {
        Builder { checkpoint: Some(checkpoint), leaves_environment: true, ..self }
    }

    /// Makes a shell on the real system.
    pub fn build(self) -> Result<Shell, Error> {
        self.build_with(UnixRuntime)
    }

    /// Makes a shell that owns `runtime`.
    pub fn build_with(self, runtime: impl Runtime) -> Result<Shell, Error> {
        self.assemble(&runtime).map(Shell)
    }

    /// Makes a session that borrows `runtime`.
    pub fn build_session(self, runtime: &impl Runtime) -> Result<SessionState<'_>, Error> {
        self.assemble(runtime)
    }

    fn assemble<'r>(self, runtime: &impl Runtime) -> Result<SessionState<'r>, Error> {
        let (backend, names) = (runtime.backend(), NameTable::new());
        let _names = names.lend();
        let mut state = ShellState::new(backend.system(), ProcessScope::Shared);
        if !self.leaves_environment && backend.0.is_none() {
            std::env::vars_os()
                .for_each(|(name, value)| state.variables.import(&[name.as_bytes(), b"=", value.as_bytes()].concat()));
        }
        // Holding the folder keeps the shell where it is, should the host move.
        state
            .move_to(b".")
            .or_else(|errno| if self.folder.is_some() { Ok(()) } else { Err(Error::system(b".", errno)) })?;
        state.define_start_variables();
        self.checkpoint.iter().for_each(|checkpoint| checkpoint.fill(&mut state));
        let carried = self.checkpoint.and_then(|checkpoint| checkpoint.directory);
        self.folder.or(carried).into_iter().try_for_each(|folder| enter(&mut state, &folder))?;
        for (name, value, attributes) in self.variables {
            let name = assign(&mut state, name.as_bytes(), &value)?;
            state.variables.change_attributes(name, attributes, Attributes::empty());
        }
        if let Some(arguments) = self.arguments {
            if let Some(bad) = arguments.iter().find(|argument| argument.contains(&0)) {
                return Err(Error(format!("{}: an argument cannot hold a NUL", show(bad))));
            }
            state.variables.positional = Positional::new(arguments.iter().collect(), 0);
        }
        let dialect = self.dialect.map_or(state.options & Options::DIALECT, |dialect| match dialect {
            Dialect::Posix => Options::POSIX,
            Dialect::Mxsh => Options::empty(),
            Dialect::Bash => Options::BASH,
        });
        state.set_options((state.options - Options::DIALECT - Options::GUARD) | dialect);
        if self.dialect == Some(Dialect::Bash) {
            state.import_from_bash();
        }
        state.options.set(Options::ALWAYSFORK, state.asks_to_always_fork());
        let host = Host::new(self.callbacks);
        for (stream, number) in self.streams.into_iter().zip(0..) {
            let (descriptor, capture) = stream.connect(&state, &backend, FdNumber(number))?;
            state.fds.set(FdNumber(number), descriptor);
            if capture.is_some() {
                host.outputs.borrow_mut()[number as usize - 1].of_session = capture;
            }
        }

        let mut session = SessionState::new(state, backend, host, names);
        let (shell, host) = (&mut session.executor, &session.host);
        if self.refuses_unspecified {
            shell.builtins.refuse_unspecified();
        }
        for name in host.builtin_names() {
            if name.contains(&b'/') || Builtin::named(name).is_some_and(Builtin::is_special) {
                return Err(Error(format!("{}: a builtin cannot have this name", show(name))));
            }
            let host = host.clone();
            shell.builtins.add(name, Rc::new(move |shell, argv| host.run_builtin(shell, argv)));
        }
        if let Some(mut guard) = self.policy.map(Guard::new) {
            guard.lock();
            shell.install_guard(guard);
        }
        Ok(session)
    }
}
