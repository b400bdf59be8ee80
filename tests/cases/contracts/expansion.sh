### a command name is split and globbed
: >echo
words='printf <%s>\n one'
$words two; ech? three
#> <one>
#> <two>
#> three

### an empty command name does not hide later words or the status
$nothing $nothing echo reached
$(exit 3) $nothing; echo $?
#> reached
#> 3

### for expands tildes and pathnames
HOME=/home/someone; : >b.c; : >a.c
for word in ~/x *.c; do echo "$word"; done
#> /home/someone/x
#> a.c
#> b.c

### a redirection target expands a tilde
mkdir away; HOME=$PWD/away
echo text >~/file; cat away/file
#> text

### quoted fallbacks keep the fields of $@
set -- 'a b' c
printf '<%s>' "${none-"$@"}" "${1+"$@"}" "${none:-$@}"; echo
#> <a b><c><a b><c><a b><c>

### quoted pattern characters are literal
text='x?y*z' mark='?'
echo "${text#*"$mark"}" "${text#*$mark}" "${text%'*'*}"
#> y*z ?y*z x?y

### the shortest suffix can be empty
text=word; echo "${text%*}" "[${text%%*}]"
#> word []

### a quoted tilde in an assignment stays
HOME=/h; one="~"/x two=a:\~ three=a:~
echo "$one $two $three"
#> ~/x a:~ a:/h

### set -u covers positional parameters and $!
set -u
(: "$3") || echo positional
(: "$!") || echo background
: "$@" "$*"; echo lists
#> positional
#> background
#> lists
#! 3: parameter not set

### a positional parameter cannot be assigned by expansion
: "${1=x}"
echo unreached
#! 1: cannot be assigned
#? 1

### lengths of special parameters
set -- one two three
echo "${#} ${#@} ${#*} ${##} ${#1}"
#> 3 3 3 1 3

### a length counts characters
text=añb; echo "${#text}"; LC_ALL=C; echo "${#text}"
#> 3
#> 4

### mixed IFS leaves no empty field at the end
IFS=', '; text='a , b , '
printf '<%s>' $text; echo
#> <a><b>

### expansions work inside arithmetic
operator=+ digits=12
echo $(( ${none:-4} $operator $(echo 5) * ${#digits} )) $((1$digits))
#> 14 112
