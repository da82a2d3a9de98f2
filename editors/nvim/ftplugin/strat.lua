vim.bo.commentstring = "// %s"
vim.bo.comments = ":///,://"
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.opt_local.iskeyword:append("'")
-- The server writes the library's modules to a folder of this name, only to show them.
if vim.fs.normalize(vim.api.nvim_buf_get_name(0)):find("/strat%-lsp%-[^/]*/") then
  vim.bo.modifiable = false
end
vim.b.undo_ftplugin = "setlocal commentstring< comments< expandtab< shiftwidth< iskeyword<"
