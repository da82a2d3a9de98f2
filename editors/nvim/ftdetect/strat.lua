vim.filetype.add({ extension = { strat = "strat" } })
