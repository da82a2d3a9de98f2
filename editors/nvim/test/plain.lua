-- Neovim with no plugin: nvim --clean --headless -l test/plain.lua
local support = dofile(vim.fs.dirname(arg[0]) .. "/support.lua")

local buffer = support.open(support.source)
vim.lsp.start({ name = "strat", cmd = { "strat", "lsp" } })
support.await_left_factor(buffer)

if vim.lsp.codelens.enable then
  vim.lsp.codelens.enable()
else
  vim.lsp.codelens.refresh()
end
support.run_lens(buffer, 7, { "Run derivation" })
support.wait("the derivation", function()
  return vim.api.nvim_get_current_buf() ~= buffer
end)
local shown = table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), "\n")
assert(shown:find("AddExp.*MulExp.*a%^14"), shown)
io.write("nvim without a plugin: ok\n")
