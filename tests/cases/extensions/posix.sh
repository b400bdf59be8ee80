### braces are ordinary characters
#: -o posix
echo {a,b} {1..3}
#> {a,b} {1..3}

### &> is a background command and a redirection
#: -o posix
echo a &>f; wait; wc -c <f
#> a
#> 0

### two parentheses open two subshells
#: -o posix
((echo a))
#> a

### a word with += or a subscript is a command
#: -o posix
a+=b 2>/dev/null; echo $?; a[1]=b 2>/dev/null; echo $?
#> 127
#> 127

### the names of special variables are ordinary
#: -o posix
RANDOM=a SECONDS=b PIPESTATUS=c REPLY=d
true | true
echo $RANDOM $SECONDS $PIPESTATUS $REPLY
#> a b c d

### a dollar before a bracket or a double quote is literal
#: -o posix
echo $[1+2] $"a"
#> $[1+2] $a
