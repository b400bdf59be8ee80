# The towers of Hanoi: recursion and positional parameters.
move() {
    [ "$1" -eq 0 ] && return
    move $(($1 - 1)) "$2" "$4" "$3"
    moves=$((moves + 1))
    move $(($1 - 1)) "$4" "$3" "$2"
}
moves=0
move 17 left right middle
echo $moves
