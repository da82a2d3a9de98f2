---@type vim.lsp.Config
return {
  cmd = { "strat", "lsp" },
  filetypes = { "strat" },
  -- All buffers without a name have the same URI, and Neovim would put their edits in the file `/`.
  root_dir = function(buffer, start)
    if vim.api.nvim_buf_get_name(buffer) ~= "" then
      start(vim.fs.root(buffer, vim.lsp.config.strat.root_markers))
    end
  end,
  root_markers = { ".git" },
  init_options = { views = true },
  capabilities = { textDocument = { publishDiagnostics = { codeDescriptionSupport = true } } },
  handlers = {
    ["strat/changed"] = require("strat.run").update,
    ["workspace/inlayHint/refresh"] = require("strat.buffer").refresh_hints,
  },
  commands = require("strat.commands"),
  on_attach = require("strat.buffer").attach,
}
