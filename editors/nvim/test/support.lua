local M = {}

function M.wait(what, condition)
  assert(vim.wait(30000, condition, 20), "timed out waiting for " .. what)
end

function M.open(lines)
  local path = vim.fn.tempname() .. " é.strat"
  vim.fn.writefile(lines, path)
  vim.cmd.edit(vim.fn.fnameescape(path))
  return vim.api.nvim_get_current_buf()
end

M.source = {
  "rule AddExp: a^x * a^y => a^{x + y}",
  "rule MulExp: (a^x)^y => a^{x * y}",
  "strategy both = AddExp <*> MulExp <|> AddExp <*> AddExp",
  "exercise powers",
  "  strategy: repeat(bottomUp(AddExp <|> MulExp))",
  "  equivalence: sameValue",
  "sample powers: (a^3 * a^4)^2",
}

function M.await_left_factor(buffer)
  M.wait("the diagnostic", function()
    return #vim.diagnostic.get(buffer) > 0
  end)
  local found = vim.diagnostic.get(buffer)[1]
  assert(found.code == "left-factor" and found.lnum == 2, vim.inspect(found))
end

-- Answers the next questions, each with the first choice that has the given text.
function M.choose(answers)
  vim.ui.select = function(items, options, on_choice)
    local wanted = table.remove(answers, 1)
    on_choice(wanted and assert(
      vim.iter(items):find(function(item)
        return options.format_item(item):find(wanted, 1, true)
      end),
      wanted
    ))
  end
end

function M.count_lenses(buffer)
  return #vim.lsp.codelens.get(vim.lsp.codelens.enable and { bufnr = buffer } or buffer)
end

function M.run_lens(buffer, line, answers)
  vim.api.nvim_set_current_win(vim.fn.bufwinid(buffer))
  M.wait("the lenses", function()
    return M.count_lenses(buffer) > 0
  end)
  vim.api.nvim_win_set_cursor(0, { line, 0 })
  M.choose(answers)
  vim.lsp.codelens.run()
end

return M
