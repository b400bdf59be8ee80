//! What the less common editing functions need of the keyboard, the screen or completion.

use rustyline::completion::Pair;

use super::completion;
use super::dispatch::{Dispatcher, Effect};
use super::editing::{Offer, Request, Service, Stop};
use super::session::Session;
use crate::base::show;
use crate::exec::Executor;
use crate::keymap::Text;

const ERASE_SCROLLBACK: &str = "\x1b[3J";
/// How long a visible bell keeps the screen in reverse video.
const FLASH: std::time::Duration = std::time::Duration::from_millis(100);

/// Keeps what is typed for a keyboard macro.
#[derive(Default)]
pub struct Recorder {
    /// The keys so far, and where the latest sequence starts in them.
    recording: Option<(Vec<u8>, usize)>,
    last: Vec<u8>,
}

impl Recorder {
    pub fn note(&mut self, byte: u8) {
        if let Some((keys, _)) = &mut self.recording {
            keys.push(byte);
        }
    }

    pub fn start_sequence(&mut self) {
        if let Some((keys, start)) = &mut self.recording {
            *start = keys.len();
        }
    }

    /// The keys that end the recording are no part of it.
    fn finish(&mut self) {
        if let Some((keys, start)) = self.recording.take() {
            self.last = keys[..start].into();
        }
    }
}

pub fn ring_bell(shell: &Executor, session: &Session) {
    match shell.state.readline_variables.chosen_text(Text::BellStyle).map(<[u8]>::to_ascii_lowercase).as_deref() {
        None if !shell.state.dialect().rings_bell() => {}
        Some(b"none" | b"off") => {}
        Some(b"visible") => {
            session.write("\x1b[?5h");
            std::thread::sleep(FLASH);
            session.write("\x1b[?5l");
        }
        _ => session.write("\x07"),
    }
}

/// `COMP_TYPE`
fn completion_type(offer: Offer) -> u8 {
    match offer {
        Offer::CommonPrefix | Offer::InBraces => b'\t',
        Offer::List => b'?',
        Offer::All => b'*',
        Offer::ByTurns(_) => b'%',
    }
}

impl Dispatcher {
    pub(super) fn serve(&mut self, shell: &mut Executor, session: &Session, service: Service) -> Option<Effect> {
        let recorder = &mut self.keyboard.recorder;
        match service {
            Service::Bell => ring_bell(shell, session),
            Service::ClearDisplay => {
                session.write(ERASE_SCROLLBACK);
                return Some(Effect::ClearScreen);
            }
            Service::MoveByScreenLines(lines) => {
                self.editing.move_by_characters(lines * session.size().columns as isize)
            }
            Service::StartRecording => recorder.recording = Some((Vec::new(), 0)),
            Service::EndRecording => recorder.finish(),
            // A macro cannot hold itself.
            Service::PlayRecording(_) if let Some((keys, start)) = &mut recorder.recording => keys.truncate(*start),
            Service::PlayRecording(count) => {
                let keys = recorder.last.repeat(count.into());
                self.keyboard.play_macro(&keys);
            }
            Service::PrintRecording => return Some(Effect::Stop(Stop::List(vec![show(&recorder.last).to_string()]))),
            Service::Candidates(offer) => {
                let (line, cursor) = (self.editing.text(), self.editing.cursor());
                let found = session.step_aside(|| completion::complete(shell, line, cursor, completion_type(offer)));
                self.needs_redraw |= found.needs_redraw;
                if matches!(offer, Offer::List) && !found.candidates.is_empty() {
                    return Some(Effect::Stop(Stop::List(found.listing(shell))));
                }
                let finished = found.common.filter(|_| found.candidates.len() == 1);
                let pair = |candidate: completion::Candidate| Pair {
                    display: candidate.display,
                    replacement: finished.clone().unwrap_or(candidate.replacement),
                };
                let pairs = found.candidates.into_iter().map(pair).collect();
                return match self.editing.offer(offer, found.range.start, pairs)? {
                    Request::Stop(stop) => Some(Effect::Stop(stop)),
                    _ => self.serve(shell, session, Service::Bell),
                };
            }
        }
        None
    }
}
