if vim.fn.has("nvim-0.11") == 0 then
  return
end

vim.lsp.enable("strat")

vim.api.nvim_create_autocmd({ "BufFilePost", "BufWritePost" }, {
  group = vim.api.nvim_create_augroup("strat", {}),
  desc = "Start the server for a buffer that has got a name",
  nested = true,
  callback = function(event)
    if vim.bo[event.buf].filetype == "strat" and #vim.lsp.get_clients({ name = "strat", bufnr = event.buf }) == 0 then
      -- Setting it again has Neovim look for servers again.
      vim.bo[event.buf].filetype = "strat"
    end
  end,
})

vim.api.nvim_create_user_command("StratRun", function()
  require("strat.buffer").run_lens()
end, { desc = "Run a lens on this line" })

vim.api.nvim_create_user_command("StratReview", function(command)
  require("strat.review")(command.fargs[1])
end, { nargs = "?", complete = "file", desc = "Review a log of students' steps" })

vim.api.nvim_create_user_command("StratMove", function(command)
  require("strat.buffer").move(command.fargs[1])
end, { nargs = 1, complete = "file", desc = "Move this file, and have the imports follow" })

vim.api.nvim_create_user_command("StratDoc", function()
  require("strat.buffer").open_page()
end, { desc = "Open the page of the diagnostic on this line" })

for group, link in pairs({
  StratStep = "Comment",
  StratStuck = "DiagnosticError",
  StratPlace = "Search",
  ["@lsp.typemod.macro.minor.strat"] = "Constant",
  ["@lsp.typemod.event.buggy.strat"] = "DiagnosticWarn",
}) do
  vim.api.nvim_set_hl(0, group, { link = link, default = true })
end
