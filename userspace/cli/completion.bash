# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Bash completion for slvpu. Commands and options are read from --help.

# _slvpu_values "COMMAND OPTION=JOINED": JOINED is true if "=" joins the option to its value.
_slvpu_values() {
	case $1 in
	*" --device"*) echo auto embedded "$(compgen -G '/dev/video*')" ;;
	*" --simd"*) echo none avx2 avx512 ;;
	*" --draw"*) echo partitions intra motion qp deblock ;;
	"vm --accel"*) echo auto kvm tcg ;;
	"vm --board"*) echo rk3399 rk3588 imx8m cedrus mt8195 rpi5 ;;
	"vm --display=true") echo virtio-gpu bochs ;;
	*) return 1 ;;
	esac
}

_slvpu() {
	local cur prev words cword split choices i

	_init_completion -s || return

	# vm and wrap end in a command line of its own.
	for ((i = 2; i <= cword; i++)); do
		if [[ ${words[1]} =~ ^(vm|wrap)$ && ${words[i - 1]} = -- ]] ||
			[[ ${words[1]} = wrap && ${words[i]} != -* ]]; then
			_command_offset $i
			return
		fi
	done

	if [ "$cword" = 1 ]; then
		choices="$("$1" --help | sed -n 's/^  \([a-z]*\) .*/\1/p') help --help --version"
	elif choices=$(_slvpu_values "${words[1]} $prev=$split"); then
		:
	elif [[ $cur = -* ]]; then
		choices="$("$1" "${words[1]}" --help 2>/dev/null | grep -oE -- '^ +(-., )?--[-a-z0-9]+' |
			grep -oE -- '-[-a-z0-9]+') --help"
	else
		_filedir
		return
	fi
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$cur")
}

complete -F _slvpu slvpu
