local M = {}

function M.check()
  vim.health.start("Strat")
  if vim.fn.has("nvim-0.11") == 0 then
    return vim.health.error("The plugin needs Neovim 0.11 or later.")
  end
  local program = vim.lsp.config.strat.cmd[1]
  if vim.fn.executable(program) == 0 then
    return vim.health.error(("`%s` is not on the PATH."):format(program), "See :help strat-install")
  end
  local version = vim.system({ program, "--version" }, { text = true }):wait().stdout or ""
  vim.health.ok(("%s at %s"):format(vim.trim(version), vim.fn.exepath(program)))
  vim.health.info(("%d server(s) running"):format(#vim.lsp.get_clients({ name = "strat" })))
end

return M
