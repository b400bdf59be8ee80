# A lexer: a character at a time, long `case` statements, and `printf`.
classify() {
	case $1 in
	if) kind=if_word ;;
	then) kind=then_word ;;
	else) kind=else_word ;;
	fi) kind=fi_word ;;
	for) kind=for_word ;;
	while) kind=while_word ;;
	do) kind=do_word ;;
	done) kind=done_word ;;
	case) kind=case_word ;;
	function) kind=function_word ;;
	return) kind=return_word ;;
	local) kind=local_word ;;
	export) kind=export_word ;;
	break) kind=break_word ;;
	continue) kind=continue_word ;;
	echo) kind=echo_word ;;
	printf) kind=printf_word ;;
	read) kind=read_word ;;
	set) kind=set_word ;;
	shift) kind=shift_word ;;
	test) kind=test_word ;;
	trap) kind=trap_word ;;
	unset) kind=unset_word ;;
	[0-9]*) kind=number ;;
	*) kind=name ;;
	esac
}
flush() {
	[ -n "$word" ] || return 0
	classify "$word"
	printf '%-12s %5d %s\n' "$kind" "$line" "$word"
	word=
}
scan() {
	rest=$1 word=
	while [ -n "$rest" ]; do
		char=${rest%"${rest#?}"}
		rest=${rest#?}
		case $char in
		' ' | '	') flush ;;
		'(' | ')' | '{' | '}' | ';' | '=' | '<' | '>' | '|' | '&')
			flush
			symbols=$((symbols + 1))
			;;
		[a-zA-Z0-9_]) word=$word$char ;;
		*) others=$((others + 1)) ;;
		esac
	done
	flush
}
line=0 symbols=0 others=0
while [ $((line += 1)) -le 1200 ]; do
	scan "while read name_$line; do test 42 = \$total || { unset it; continue; }; done <file"
done >/dev/null
echo "$symbols $others $kind"
