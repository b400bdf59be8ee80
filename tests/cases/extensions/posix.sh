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

### a word with += is a command
#: -o posix
a+=b 2>/dev/null; echo $?
#> 127

### arrays are whole
#: -o posix
eval 'a=(1 2)'; a[1]=x; a+=(3); a[2]+=y; declare a+=(4) a[0]+=z; unset 'a[3]'; echo "${a[@]}"
#> 1z x 3y

### a probe for an absent feature fails where it runs
#: -o posix
( exec {fd}>/dev/null ) 2>/dev/null || echo no descriptors
( coproc cat ) 2>/dev/null || echo no coproc
( eval 'select v in a; do break; done' ) 2>/dev/null </dev/null || echo no select
#> no descriptors
#> no coproc
#> no select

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
