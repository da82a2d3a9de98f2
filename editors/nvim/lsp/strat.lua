---@type vim.lsp.Config
return {
  cmd = { "strat", "lsp" },
  filetypes = { "strat" },
  root_markers = { ".git" },
  init_options = { views = true },
  commands = require("strat.commands"),
  on_attach = require("strat.buffer").attach,
}
