if exists("b:current_syntax")
  finish
endif

syntax match stratOperator "[-+*/\\^~=<>!&|↔→∨∧¬≠≤≥−·×⋅∙]"
syntax match stratCombinator "<[%|/*]>\|\.[%|/*]\.\||>\|▷\|=>"
syntax match stratNumber "\<\d\+\%(\.\d\+\)\?"
syntax match stratDeclaration "^\s*\%(private\s\+\)\?\%(import\|symbol\|notation\|\%(\%(minor\|buggy\)\s\+\)\?rule\|fn\|predicate\|strategy\|exercise\|generator\|text\|translation\|sample\|attempt\|assignment\)\>"
syntax match stratField "\<\%(strategy\|rules\|buggy\|order\|equivalence\|similarity\|suitable\|ready\|domain\|stride\|cleanup\|shorthand\|notes\|witness\|letters\|replace\|without\|forbid\|hide\|collapse\|generator\|binds\|groups\|brackets\|latex\)\ze\s*:"
syntax match stratField "^\s*\%(strategy\|buggy\|generator\)\ze\s*:"
syntax match stratTask "^\s\+\%(task\ze\s\+\k\+\s*:\|draw\ze\s\+\d\|help\ze\s*:\)"
syntax keyword stratKeyword if let in set unset guess then else for is modulo always strict claiming assoc ac sides fix label not check atomic permute replicate
syntax keyword stratKeyword easy medium difficult weight real positive exact single extends with like tighter looser than left right none
syntax keyword stratConstant true false succeed fail Up Down Downs Left Right
syntax keyword stratConstant Buggy NotEq Similar Expected Detour Correct TooBig Forbidden WrongRule Unknown sound solvable robust
syntax region stratString start=+"+ skip=+\\.+ end=+"\|$+ contains=stratHole
syntax match stratHole +\\\@1<!\\([^)"]*)+ contained
syntax match stratConstant "\%(\k\|'\)\@<!'\k\+"
" In a notation a backslash stands for itself.
syntax match stratString +"\\"\ze\%(\s\|$\)+
syntax region stratTerm matchgroup=stratString start=+`+ end=+`\|$+ contains=stratNumber
syntax match stratComment "//.*$" contains=@Spell
syntax match stratDoc "///.*$" contains=@Spell

highlight default link stratOperator Operator
highlight default link stratCombinator Statement
highlight default link stratNumber Number
highlight default link stratDeclaration Keyword
highlight default link stratField Label
highlight default link stratTask Label
highlight default link stratKeyword Keyword
highlight default link stratConstant Constant
highlight default link stratString String
highlight default link stratHole Identifier
highlight default link stratComment Comment
highlight default link stratDoc SpecialComment

let b:current_syntax = "strat"
