//! Shows the prompt, the line and the panel: [`layout`] makes a frame of them, and [`painter`] sends the terminal what
//! differs from the frame before. Neither does any input or output.

mod frame;
mod layout;
mod painter;
mod resize;

pub use layout::{Layout, PromptLine};
pub use painter::{Painter, erasure};
pub use resize::Rewrapping;
