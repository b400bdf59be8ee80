//! The code behind each row of the table of builtins.

use super::*;
use crate::base::builtin::Id;
use crate::exec::Implementation;

pub fn implementation(id: Id) -> Implementation {
    match id {
        Id::Dot => eval::dot,
        Id::Colon => succeed,
        Id::Bracket => test::bracket,
        Id::Alias => alias::alias,
        Id::Bg => job_control::bg,
        Id::Bind => bind::bind,
        Id::Break => flow::break_loop,
        Id::Builtin => command::builtin,
        Id::Caller => caller::caller,
        Id::Cd => cd::cd,
        Id::Command => command::command,
        Id::Compgen => complete::compgen,
        Id::Complete => complete::complete,
        Id::Compopt => complete::compopt,
        Id::Continue => flow::continue_loop,
        Id::Declare => declare::declare,
        Id::Dirs => directory_stack::dirs,
        Id::Disown => job_control::disown,
        Id::Echo => echo::echo,
        Id::Enable => enable::enable,
        Id::Eval => eval::eval,
        Id::Exec => eval::exec,
        Id::Exit => flow::exit,
        Id::Export => declare::export,
        Id::False => fail,
        Id::Fc => fc::fc,
        Id::Fg => job_control::fg,
        Id::Getopts => getopts::getopts,
        Id::Hash => hash::hash,
        Id::Help => help::help,
        Id::History => history::history,
        Id::Jobs => job_control::jobs,
        Id::Kill => kill::kill,
        Id::Let => arithmetic::evaluate,
        Id::Local => declare::local,
        Id::Logout => flow::logout,
        Id::Mapfile | Id::Readarray => mapfile::mapfile,
        Id::Popd => directory_stack::popd,
        Id::Printf => printf::printf,
        Id::Pushd => directory_stack::pushd,
        Id::Pwd => cd::pwd,
        Id::Read => read::read,
        Id::Readonly => declare::readonly,
        Id::Return => flow::return_from,
        Id::Set => set::set,
        Id::Shift => set::shift,
        Id::Shopt => shopt::shopt,
        Id::Source => eval::source,
        Id::Suspend => job_control::suspend,
        Id::Test => test::test,
        Id::Times => times::times,
        Id::Trap => trap::trap,
        Id::True => succeed,
        Id::Type => command::type_of,
        Id::Typeset => declare::declare,
        Id::Ulimit => ulimit::ulimit,
        Id::Umask => umask::umask,
        Id::Unalias => alias::unalias,
        Id::Unset => unset::unset,
        Id::Wait => wait::wait,
    }
}

fn succeed(_: &mut BuiltinCall<'_>, _: Arguments<'_>) -> BuiltinResult {
    SUCCESS
}

fn fail(_: &mut BuiltinCall<'_>, _: Arguments<'_>) -> BuiltinResult {
    Ok(ExitStatus::FAILURE)
}
