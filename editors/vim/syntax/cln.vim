" Language: CLANG, the concurrent Pascal that Peal runs
if exists('b:current_syntax')
  finish
endif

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
syntax keyword clnBuiltin assert workers clock delay await me stopme suspendme makeready transfer

" These words are not reserved, and count only where the language gives them a meaning.
syntax match clnDeclaration /\<event\ze\s\+\%(\%(then\|do\|to\|and\|or\|mod\|end\)\>\)\@!\a/
syntax match clnConcurrent /\<enroll\ze\s\+\a/
syntax match clnConcurrent /\%([[:alnum:])]\s\+\)\@9<=priority\ze\s\+[[:alnum:](]/
syntax match clnConcurrent /\.\@1<=\%(sync\|arrive\|resign\|qsignalall\)\>/
syntax match clnConcurrent /\%(:\s*\)\@9<=terminate\>/
syntax match clnConcurrent /\%(\<signal\s\+\)\@16<=\%(urgent\|return\|continue\)\>/

syntax match clnNumber /\<\d\+\>/
syntax region clnString start=/'/ skip=/''/ end=/'\|$/
syntax region clnComment matchgroup=clnComment start=/(\*/ end=/\*)/ contains=clnComment,@Spell
syntax region clnDirective matchgroup=clnDirective start=/(\*\$\a[+-]/ end=/\*)/ contains=clnComment
syntax match clnComment /\%^#!.*/

highlight default link clnDeclaration Structure
highlight default link clnControl Statement
highlight default link clnConcurrent Special
highlight default link clnOperator Operator
highlight default link clnBuiltin Function
highlight default link clnNumber Number
highlight default link clnString String
highlight default link clnComment Comment
highlight default link clnDirective PreProc

let b:current_syntax = 'cln'
