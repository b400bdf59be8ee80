### case can fall through or test on
case ab in a*) echo 1 ;;& x) echo 2 ;;& *b) echo 3 ;& y) echo 4 ;; *) echo 5; esac
#> 1
#> 3
#> 4

### function takes optional parentheses
function f { echo f$1; }; function g() { echo g; }; function a-b
{ echo h; }; f 1; g; a-b
#> f1
#> g
#> h

### time reports on standard error and keeps the status
{ time -p false | (exit 3); } 2>log; echo $?
cut -d' ' -f1 log
{ time { v=1; }; } 2>/dev/null
echo $v
#> 3
#> real
#> user
#> sys
#> 1

### the ERR trap runs where errexit would exit
trap 'echo err $?' ERR
(exit 3)
false || :
! true
if false; then :; fi
true | false
[[ a == b ]]
((0))
echo end
#> err 3
#> err 1
#> err 1
#> err 1
#> end

### functions do not inherit the ERR trap
trap 'echo err' ERR
f() { false; echo in; return 2; }
f
trap - ERR
false
echo end
#> in
#> err
#> end

### PIPESTATUS holds the status of each stage
(exit 2) | true | false
echo "${PIPESTATUS[@]}"
echo "${PIPESTATUS[@]}"
! false | true
echo "${PIPESTATUS[@]}"
{ false | true; }
echo ${PIPESTATUS[0]}
#> 2 0 1
#> 0
#> 1 0
#> 1

### RANDOM repeats after the same seed
RANDOM=7
a="$RANDOM $RANDOM"
RANDOM=7
[[ $a == "$RANDOM $RANDOM" ]]; echo $? $((RANDOM < 32768))
#> 0 1

### SECONDS counts from what is assigned
SECONDS=100; echo $((SECONDS >= 100 && SECONDS < 160))
#> 1

### underscore is the last argument
mkdir d && cd $_ && echo "${PWD##*/}"; : a 'b c'; echo "$_"; v=1; echo "<$_>"
#> d
#> b c
#> <>

### the shell gives its own version and not that of bash
echo "${MXSH_VERSION:+set} ${BASH_VERSION-unset}"
#> set unset
