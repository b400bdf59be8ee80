### associative arrays are refused by name
declare -A map
#! associative arrays
#? 2

### namerefs are refused by name
f() { local -n ref=$1; }; f v
#! namerefs
#? 2

### the integer attribute is refused by name
declare -i n
#! integer attribute
#? 2
