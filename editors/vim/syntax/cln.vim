" Language: CLANG, the concurrent Pascal that Peal runs
if exists('b:current_syntax')
  finish
endif

let s:cpoptions = &cpoptions
set cpoptions&vim

syntax case ignore
syntax sync fromstart

syntax keyword clnDeclaration program const var procedure function forward
syntax keyword clnDeclaration monitor condition synchroniser synchronizer entry
syntax keyword clnControl begin end if then else while do repeat until forever for to downto halt
syntax keyword clnConcurrent cobegin coend wait signal qwait qpwait qsignal save restore
syntax keyword clnConcurrent accept select noguard switch stopconcurrency
syntax keyword clnOperator and or mod odd not
syntax keyword clnBuiltin read readln write writeln random stackdump queue qlength
syntax keyword clnBuiltin activeinsystem readyinsystem

" No other word is reserved, so each counts only where it is unlikely to be a variable.
" Colours the words if they stand between two very magic patterns.
function! s:Between(group, before, words, after) abort
  let l:behind = empty(a:before) ? '' : '%(%(' . a:before . ')\s*)@40<='
  let l:words = '<%(' . tr(a:words, ' ', '|') . ')>'
  execute 'syntax match' a:group '#\v' . l:behind . l:words . '%(' . a:after . ')@=#'
endfunction

let s:no_infix = '%(%(then|do|to|downto|of|and|or|xor|mod|div|shl|shr|end|else|until|forever|coend)>)@!'
let s:name = '\s+' . s:no_infix . '\a'
let s:operand = '\s+' . s:no_infix . '[[:alnum:]('']'
let s:operand_end = '[[:alnum:]_)\]'']\s'
let s:line_end = '\s*%($|//|\{|\(\*)'
let s:type_start = ':|<of|<atomic|[^:<>]\='
let s:no_field = '%([[:alnum:]_\]]\.)@2<!'
let s:no_target = '%(\s*%(:\=|\[))@!'

call s:Between('clnBuiltin', '', 'assert delay await stopme suspendme makeready transfer',
      \ '%(\s*[,:=[])@!')
call s:Between('clnBuiltin', '', s:no_field . '%(workers clock me eof eoln seekeof)', s:no_target)
call s:Between('clnConstant', '', s:no_field . '%(true false maxint)', s:no_target)
call s:Between('clnBuiltin', '', s:no_field . '%(abs sqr sqrt sin cos arctan exp ln trunc round '
      \ . 'min max ord chr succ pred low high inc dec length copy pos format readblock '
      \ . 'cas exchange fetchadd)', '\s*\(\*@!')
call s:Between('clnType', s:type_start, 'integer boolean char real string semaphore binarysem',
      \ '\s*%([;)[]|:\=|end>)|' . s:line_end)
call s:Between('clnType', '\[', 'boolean char', '\]\s*of>')
call s:Between('clnDeclaration', '^|;|<monitor', 'type uses unit', s:name . '|\s+\*|' . s:line_end)
call s:Between('clnDeclaration', '', 'event record', s:name)
call s:Between('clnDeclaration', '^|' . s:type_start, 'record', s:line_end)
call s:Between('clnDeclaration', '', 'array', '\s*%(\[[^;]*\]\s*)?<of>')
call s:Between('clnDeclaration', '', 'channel', '\s*%(\([^;]*\)\s*)?<of>')
call s:Between('clnControl', '<for\s+\w+', 'in', '')
call s:Between('clnConcurrent', '', 'pri', '\s+select>')
call s:Between('clnConcurrent', '', 'after', s:name)
call s:Between('clnConcurrent', '\.', 'close', '\s*%(;|%(end|else|until|forever)>)|' . s:line_end)
call s:Between('clnControl', '', 'case', s:name . '|\s*[0-9(''][^;]*<of>')
call s:Between('clnConcurrent', '', 'atomic', s:name)
call s:Between('clnConcurrent', '^|;|<%(then|else|do|begin|repeat)', 'atomic', s:line_end)
call s:Between('clnConcurrent', '^|[;:]|<%(then|else|do|begin|repeat)', 'when',
      \ s:name . '|\s*[0-9(''][^;]*<do>')
call s:Between('clnControl', '', 'of', s:operand)
call s:Between('clnControl', s:operand_end, 'of', s:line_end)
call s:Between('clnControl', '^|[;:]|<%(then|else|do|begin|repeat)', 'break continue exit',
      \ '\s*%([;(]|%(end|else|until|forever)>)|' . s:line_end)
call s:Between('clnOperator', '', 'div xor shl shr', s:operand)
call s:Between('clnOperator', s:operand_end, 'div xor shl shr', s:line_end)
syntax match clnConcurrent /[!?]/
syntax match clnConcurrent /\<enroll\ze\s\+\a/
syntax match clnConcurrent /\%([[:alnum:])\]]\s\+\)\@9<=priority\ze\s\+[[:alnum:](]/
syntax match clnConcurrent /\.\@1<=\%(sync\|arrive\|resign\|qsignalall\)\>/
syntax match clnConcurrent /\%(:\s*\)\@9<=terminate\>/
syntax match clnConcurrent /\%(\<signal\s\+\)\@16<=\%(urgent\|return\|continue\)\>/

syntax match clnNumber /\v<\d+%(\.\d+)?%(e[+-]?\d+)?>/
syntax region clnString start=/'/ skip=/''/ end=/'\|$/
syntax region clnComment matchgroup=clnComment start=/(\*/ end=/\*)/ contains=clnComment,@Spell
syntax region clnDirective matchgroup=clnDirective start=/(\*\$\a[+-]/ end=/\*)/ contains=clnComment
syntax region clnBraces matchgroup=clnBraces start=/{/ end=/}/ contains=clnBraces,@Spell
syntax match clnLineComment "//.*" contains=@Spell
syntax match clnLineComment /\%^#!.*/

highlight default link clnDeclaration Structure
highlight default link clnType Type
highlight default link clnControl Statement
highlight default link clnConcurrent Special
highlight default link clnOperator Operator
highlight default link clnBuiltin Function
highlight default link clnConstant Constant
highlight default link clnNumber Number
highlight default link clnString String
highlight default link clnComment Comment
highlight default link clnBraces Comment
highlight default link clnLineComment Comment
highlight default link clnDirective PreProc

let b:current_syntax = 'cln'
let &cpoptions = s:cpoptions
