//! An agent's shell tool on tokio: one lasting session, streamed output, a time limit, and questions from the guard.
//!
//! Each argument is one command, as a model might send it: `cargo run --example agent -- 'cd /tmp' pwd 'sleep 60'`.

use std::error::Error;
use std::io::Write;
use std::time::Duration;

use mxsh::{Answer, Concern, Dialect, Policy, RunOptions, Shell, ShellHandle, Stream};
use tokio::sync::{mpsc, oneshot};

const TIME_LIMIT: Duration = Duration::from_secs(5);
const GRACE: Duration = Duration::from_secs(1);

enum Event {
    Output(Vec<u8>),
    Question(Vec<Concern>, oneshot::Sender<Answer>),
}

/// The shell has a thread of its own, so its callbacks can block while the runtime goes on.
fn start_session(events: mpsc::Sender<Event>) -> Result<ShellHandle, mxsh::Error> {
    ShellHandle::spawn(move || {
        let ask = move |concerns: &[Concern]| {
            let (reply, answer) = oneshot::channel();
            let _ = events.blocking_send(Event::Question(concerns.to_vec(), reply));
            answer.blocking_recv().unwrap_or(Answer::No)
        };
        Shell::builder().dialect(Dialect::Bash).stdin(Stream::Null).policy(Policy::built_in()).on_ask(ask)
    })
}

async fn ask_the_user(concerns: &[Concern]) -> Answer {
    concerns.iter().for_each(|concern| println!("{}: {}", concern.command, concern.reason));
    println!("Run it? [y/N]");
    match tokio::task::spawn_blocking(|| std::io::stdin().lines().next()).await {
        Ok(Some(Ok(line))) if line == "y" => Answer::Yes,
        _ => Answer::No,
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    // The bound slows a command down to the pace of whoever reads its output.
    let (sender, mut events) = mpsc::channel(16);
    let session = start_session(sender.clone())?;
    for command in std::env::args().skip(1) {
        println!("$ {command}");
        let [stdout, stderr] = [sender.clone(), sender.clone()]
            .map(|events| move |data: &[u8]| _ = events.blocking_send(Event::Output(data.to_vec())));
        let mut task =
            session.with(move |shell| shell.run_with(command, RunOptions::new().on_stdout(stdout).on_stderr(stderr)));
        let (cancellation, mut time_left) = (task.cancel_handle(), Some(TIME_LIMIT));
        let outcome = loop {
            let start = tokio::time::Instant::now();
            // The time that the user takes to answer does not count.
            let event = tokio::select! {
                biased;
                () = tokio::time::sleep(time_left.unwrap_or_default()), if time_left.is_some() => {
                    cancellation.cancel_with_grace(GRACE);
                    time_left = None;
                    continue;
                }
                Some(event) = events.recv() => event,
                outcome = &mut task => break outcome?,
            };
            time_left = time_left.map(|left| left.saturating_sub(start.elapsed()));
            match event {
                Event::Output(data) => std::io::stdout().write_all(&data)?,
                Event::Question(concerns, reply) => _ = reply.send(ask_the_user(&concerns).await),
            }
        };
        while let Ok(Event::Output(data)) = events.try_recv() {
            std::io::stdout().write_all(&data)?;
        }
        println!("[{:?}, status {}]", outcome.ending, outcome.status);
    }
    session.close().await;
    Ok(())
}
