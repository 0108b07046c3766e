" Copy to ~/.vim/compiler/sqllint.vim, then run :compiler sqllint | make
if exists("current_compiler")
  finish
endif
let current_compiler = "sqllint"

CompilerSet makeprg=npx\ --no\ --\ sqllint\ --format\ compact
CompilerSet errorformat=%f:%l:%c:\ %trror:\ %m,%f:%l:%c:\ %tarning:\ %m
