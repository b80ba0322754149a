autocmd BufRead,BufNewFile *.anoa setfiletype anoa
