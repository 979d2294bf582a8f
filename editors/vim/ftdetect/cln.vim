autocmd BufNewFile,BufRead *.cln,*.CLN setfiletype cln
