//! Reads SQL as tokens, to tell whether it destroys data.

/// How strings and comments are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SqlDialect {
    Standard,
    /// A backslash escapes in any string, `#` starts a comment, and `/*! … */` is run.
    MySql,
}

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Word(&'a [u8]),
    QuotedName(&'a [u8]),
    Text(&'a [u8]),
    Sign(u8),
}

const END: Token<'static> = Token::Sign(b';');
/// How far code in strings, as of `DO` and `EXECUTE`, is followed.
const DEEPEST: u32 = 4;

impl<'a> Token<'a> {
    fn is(self, keywords: &[&str]) -> bool {
        matches!(self, Token::Word(word) if keywords.iter().any(|it| word.eq_ignore_ascii_case(it.as_bytes())))
    }

    fn name(self) -> Option<&'a [u8]> {
        if let Token::Word(name) | Token::QuotedName(name) = self { Some(name) } else { None }
    }
}

struct Lexer<'a> {
    rest: &'a [u8],
    dialect: SqlDialect,
    starts_line: bool,
}

impl<'a> Lexer<'a> {
    fn advance(&mut self, length: usize) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(length.min(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn skip_line(&mut self) {
        self.advance(memchr::memchr(b'\n', self.rest).unwrap_or(usize::MAX));
    }

    fn enclosed(&mut self, opening: usize, closing: &[u8]) -> &'a [u8] {
        self.advance(opening);
        let inside = self.advance(memchr::memmem::find(self.rest, closing).unwrap_or(usize::MAX));
        self.advance(closing.len());
        inside
    }

    fn quoted(&mut self, has_escapes: bool) -> &'a [u8] {
        let (quote, mut end) = (self.advance(1)[0], 0);
        while let Some(&byte) = self.rest.get(end) {
            let is_pair = byte == b'\\' && has_escapes || byte == quote && self.rest.get(end + 1) == Some(&quote);
            if byte == quote && !is_pair {
                break;
            }
            end += 1 + usize::from(is_pair);
        }
        let inside = self.advance(end);
        self.advance(1);
        inside
    }

    /// The `$tag$` that starts here.
    fn dollar_quote(&self) -> Option<&'a [u8]> {
        let length = 1 + self.rest[1..].iter().take_while(|it| it.is_ascii_alphanumeric() || **it == b'_').count();
        (self.rest.get(length) == Some(&b'$')).then(|| &self.rest[..=length])
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let is_mysql = self.dialect == SqlDialect::MySql;
        let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'@' | 0x80..);
        loop {
            let starts_line = std::mem::take(&mut self.starts_line);
            match self.rest {
                [] => return None,
                [space, ..] if space.is_ascii_whitespace() => {
                    self.starts_line = starts_line || *space == b'\n';
                    self.advance(1);
                }
                [b'-', b'-', ..] => self.skip_line(),
                [b'#', ..] if is_mysql => self.skip_line(),
                [b'/', b'*', b'!', version @ ..] if is_mysql => {
                    self.advance(3 + version.iter().take_while(|it| it.is_ascii_digit()).count());
                }
                [b'/', b'*', ..] => _ = self.enclosed(2, b"*/"),
                // The clients' own commands: `\G`, `\connect shop` and `.mode csv`.
                [b'\\', ..] if is_mysql => {
                    self.advance(2);
                    return Some(END);
                }
                [first @ (b'\\' | b'.'), ..] if *first == b'\\' || starts_line => {
                    self.skip_line();
                    return Some(END);
                }
                [b'\'', ..] => return Some(Token::Text(self.quoted(is_mysql))),
                [b'e' | b'E', b'\'', ..] => {
                    self.advance(1);
                    return Some(Token::Text(self.quoted(true)));
                }
                [quote @ (b'"' | b'`'), ..] => return Some(Token::QuotedName(self.quoted(is_mysql && *quote == b'"'))),
                [b'[', ..] => return Some(Token::QuotedName(self.enclosed(1, b"]"))),
                [b'$', ..] if !is_mysql && let Some(tag) = self.dollar_quote() => {
                    return Some(Token::Text(self.enclosed(tag.len(), tag)));
                }
                [first, others @ ..] if is_in_word(first) || matches!(first, b'#' | b'$') => {
                    let length = 1 + others.iter().take_while(|it| is_in_word(it) || **it == b'$').count();
                    let word = Token::Word(self.advance(length));
                    return Some(if starts_line && word.is(&["go"]) { END } else { word });
                }
                _ => return Some(Token::Sign(self.advance(1)[0])),
            }
        }
    }
}

/// Whether some statement drops or empties something, or changes every row of a table.
pub fn is_destructive(text: &[u8], dialect: SqlDialect) -> bool {
    Reader { dialect, temporary: Vec::new() }.script(text, 0)
}

struct Reader<'a> {
    dialect: SqlDialect,
    /// The temporary tables that the text has made so far.
    temporary: Vec<&'a [u8]>,
}

impl<'a> Reader<'a> {
    fn script(&mut self, text: &'a [u8], depth: u32) -> bool {
        let tokens: Vec<_> = Lexer { rest: text, dialect: self.dialect, starts_line: true }.collect();
        tokens.split(|token| *token == END).any(|statement| self.statement(statement, depth))
    }

    fn statement(&mut self, tokens: &[Token<'a>], depth: u32) -> bool {
        let Some(&first) = tokens.first() else { return false };
        let has = |tokens: &[Token<'_>], keywords| tokens.iter().any(|it| it.is(keywords));
        if first.is(&["create"]) {
            let Some(table) = tokens.iter().take(5).position(|it| it.is(&["table", "view"])) else { return false };
            if has(&tokens[..table], &["temp", "temporary"]) {
                self.temporary.extend(past_noise(&tokens[table + 1..]).first().and_then(|it| it.name()));
            }
            return false;
        }
        let is_only_planned = first.is(&["explain"])
            && tokens.windows(2).all(|it| !it[0].is(&["analyze", "analyse"]) || it[1].is(&["false", "off"]));
        if is_only_planned || first.is(&["grant", "revoke", "deny", "show", "help", "describe", "comment"]) {
            return false;
        }
        let runs_text = first.is(&["do"]) || has(tokens, &["execute", "exec"]);
        let is_alter = first.is(&["alter"]);
        (0..tokens.len()).any(|at| {
            let (token, rest) = (tokens[at], &tokens[at + 1..]);
            let (before, next) = (tokens[..at].last().copied().unwrap_or(END), rest.first().copied().unwrap_or(END));
            match token {
                Token::Text(code) => runs_text && depth < DEEPEST && self.script(code, depth + 1),
                // A column of that name, or a clause such as `ON DELETE` and `FOR UPDATE`.
                _ if next.name().is_none() || matches!(before, Token::Sign(b'.')) => false,
                _ if before.is(&["select", "as", "by", "on", "for", "do", "key"]) => false,
                _ if token.is(&["drop"]) && is_alter => {
                    !next.is(&["default", "not", "identity", "expression"]) && !self.are_temporary(&tokens[1..at])
                }
                _ if token.is(&["drop", "truncate"]) => {
                    !next.is(&["temporary", "prepare", "from"]) && !self.are_temporary(rest)
                }
                _ if token.is(&["delete"]) => {
                    (at == 0 || next.is(&["from"]) || is_alter) && takes_every_row(rest) && !self.are_temporary(rest)
                }
                _ if token.is(&["update"]) => {
                    !next.is(&["set"])
                        && own_clauses(rest).any(|it| rest[it].is(&["set"]))
                        && takes_every_row(rest)
                        && !self.are_temporary(rest)
                }
                _ => false,
            }
        })
    }

    /// Whether a list of tables starts here, of which all are temporary.
    fn are_temporary(&self, tokens: &[Token<'_>]) -> bool {
        let mut tokens = past_noise(tokens);
        loop {
            let is_made = |name: &[u8]| self.temporary.iter().any(|it| it.eq_ignore_ascii_case(name));
            tokens = match tokens {
                [schema, Token::Sign(b'.'), _, rest @ ..] if schema.is(&["temp", "pg_temp"]) => rest,
                [_, Token::Sign(b'.'), ..] => return false,
                [table, rest @ ..] if table.name().is_some_and(|it| it.starts_with(b"#") || is_made(it)) => rest,
                _ => return false,
            };
            let [Token::Sign(b','), others @ ..] = tokens else { return true };
            tokens = others;
        }
    }
}

fn past_noise<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    &tokens[tokens.iter().take_while(|it| it.is(&["table", "view", "from", "only", "if", "not", "exists"])).count()..]
}

/// Where the tokens are that belong to this statement, and not to one inside or around it.
fn own_clauses(tokens: &[Token<'_>]) -> impl Iterator<Item = usize> {
    let depths = tokens.iter().scan(0_usize, |depth, token| {
        match token {
            Token::Sign(b'(') => *depth += 1,
            Token::Sign(b')') => *depth = depth.checked_sub(1)?,
            _ if *depth == 0 && token.is(&["delete", "update", "select"]) => return None,
            _ => {}
        }
        Some(*depth)
    });
    depths.enumerate().filter(|(_, depth)| *depth == 0).map(|(at, _)| at)
}

/// Whether a `DELETE` or an `UPDATE` has no `WHERE`, or one that plainly always holds.
fn takes_every_row(tokens: &[Token<'_>]) -> bool {
    let Some(at) = own_clauses(tokens).find(|&at| tokens[at].is(&["where"])) else { return true };
    let rest = match &tokens[at + 1..] {
        [left, Token::Sign(b'='), right, rest @ ..] if left == right => rest,
        [truth, rest @ ..] if truth.is(&["true", "1"]) => rest,
        _ => return false,
    };
    rest.first().is_none_or(|next| *next == Token::Sign(b')') || next.is(&["or", "returning"]))
}

#[cfg(test)]
mod tests {
    use super::SqlDialect::{MySql, Standard};
    use super::is_destructive;

    #[test]
    fn finds_what_destroys() {
        for text in [
            "select 1; DrOp/**/table \"a b\"",
            "truncate orders",
            "delete from t -- where id = 1",
            "delete from t where 1=1",
            "update t set a = (select b from u where c)",
            "with gone as (delete from t returning *) select * from gone where a",
            "alter table t drop column c",
            "explain (analyze) delete from t",
            "do $x$ begin execute 'drop table t'; end $x$",
            "select 'a\\'; drop table t",
            "\\c shop\ndrop schema s",
            "create temp table a(x); drop table a, b",
            "if object_id('t') is not null drop table [t]",
            "create table a(x)\nGO\ndelete t",
        ] {
            assert!(is_destructive(text.as_bytes(), Standard), "{text}");
        }
        assert!(is_destructive(b"/*!40000 DROP DATABASE `a` */", MySql));
        assert!(is_destructive(b"delete from t # where a", MySql));
    }

    #[test]
    fn passes_the_rest() {
        for text in [
            "select 'it''s; drop table t', $$; drop table t$$, \"drop\" x, truncate(1.5) /* drop table t */",
            "select E'\\'; drop table t'",
            "delete from t where 1=1 and id = 7",
            "update t set a = (select 1) where b",
            "select * from t for update skip locked",
            "insert into t values (1) on conflict (a) do update set b = 2",
            "alter table t alter c drop not null, add foreign key (a) references u on delete cascade",
            "explain delete from t",
            "grant delete, truncate on t to me",
            "create temp table a(x); delete from a; drop table if exists a, pg_temp.b, #c",
            "drop temporary table a",
            "'",
            "$a$",
            "delete",
        ] {
            assert!(!is_destructive(text.as_bytes(), Standard), "{text}");
        }
        assert!(!is_destructive(b"select 'a\\'; drop table t'", MySql));
    }
}
