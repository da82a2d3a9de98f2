-- The plugin: nvim --clean --headless --cmd "set runtimepath+=editors/nvim" -l test/plugin.lua
local support = dofile(vim.fs.dirname(arg[0]) .. "/support.lua")

local buffer = support.open(support.source)
assert(vim.bo.filetype == "strat" and vim.bo.commentstring == "// %s")
local function syntax(line, column)
  return vim.fn.synIDattr(vim.fn.synID(line, column, 1), "name")
end
assert(syntax(3, 1) == "stratDeclaration" and syntax(5, 3) == "stratField", syntax(5, 3))
support.await_left_factor(buffer)

vim.api.nvim_win_set_cursor(0, { 3, 0 })
support.choose({ "Factor out" })
vim.lsp.buf.code_action()
support.wait("the fix", function()
  return vim.fn.getline(3) == "strategy both = AddExp <*> (MulExp <|> AddExp)" and #vim.diagnostic.get(buffer) == 0
end)

local function await_lines(pattern)
  support.wait(pattern, function()
    return table.concat(vim.fn.getbufline("strat://panel", 1, "$"), "\n"):find(pattern) ~= nil
  end)
end

local function press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "x", false)
end

support.run_lens(buffer, 7, { "Run derivation" })
await_lines("AddExp.*MulExp.*finished: a%^14")
support.wait("the inlay hint", function()
  return vim.inspect(vim.lsp.inlay_hint.get({ bufnr = buffer })):find("a^14, 2 steps", 1, true) ~= nil
end)

vim.ui.input = function(_, on_text)
  on_text("a^15")
end
support.run_lens(buffer, 7, { "Step through" })
local first, second = "• [^\n]*AddExp", "• [^\n]*MulExp"
for _, turn in ipairs({ { first, "<CR>" }, { second, "<CR>" }, { "No further step", "u" }, { second, "i" } }) do
  await_lines(turn[1])
  press(turn[2])
end
await_lines("AddExp.*a%^15   NotEq")
assert(#vim.api.nvim_buf_get_lines(buffer, 0, -1, false) == #support.source)
press("?")
await_lines("the equivalence does not accept the step")

local opened
vim.ui.open = function(address)
  opened = address
  return { wait = function() end }
end
support.run_lens(buffer, 4, { "Try as a student" })
support.wait("the student's page", function()
  return opened and opened:find("^http://127%.0%.0%.1:%d+/%x+/#exercise=") ~= nil
end)

support.run_lens(buffer, 7, { "Why not?" })
await_lines("finished in 2 steps.*`MulExp` does not apply to `a%^14`")
assert(vim.fn.getloclist(0)[2].text:find("does not apply"), vim.inspect(vim.fn.getloclist(0)))

local lenses = support.count_lenses(buffer)
vim.fn.append("$", "sample powers: b^2 * b^3")
vim.api.nvim_exec_autocmds("TextChanged", { buffer = buffer })
support.wait("fresh lenses", function()
  return support.count_lenses(buffer) == lenses + 4
end)

vim.api.nvim_win_set_cursor(0, { 8, 0 })
local offered
vim.ui.select = function(items, options, on_choice)
  offered = vim.tbl_map(options.format_item, items)
  on_choice(items[1])
end
vim.lsp.buf.code_action()
await_lines("finished: b%^5")
assert(vim.deep_equal(offered, { "▶ Run derivation", "Next steps", "Step through", "Why not?" }), vim.inspect(offered))

local log = vim.fn.tempname()
vim.fn.writefile(
  vim.tbl_map(function(n)
    local step = { exercise = "powers", term = ("(a^%d)^%d"):format(n, n * n + 1), submitted = ("a^%d"):format(n * n + n + 1) }
    return vim.json.encode(step)
  end, { 2, 3, 4, 5 }),
  log
)
vim.cmd.StratReview(log)
await_lines("4 of 4 steps were wrong where MulExp was due.*WrongPowerOfPower")
press("G<CR>q")
support.wait("the proposed rule", function()
  return vim.fn.search("^buggy rule WrongPowerOfPower", "nw") > 0 and vim.fn.search("buggy: WrongPowerOfPower", "nw") > 0
end)

vim.cmd.new()
local unnamed = vim.api.nvim_get_current_buf()
vim.api.nvim_buf_set_lines(unnamed, 0, -1, false, support.source)
vim.bo.filetype = "strat"
local has_settled = false
vim.schedule(function()
  has_settled = true
end)
support.wait("the scheduled work", function()
  return has_settled
end)
assert(#vim.lsp.get_clients({ bufnr = unnamed, _uninitialized = true }) == 0)
vim.cmd.write(vim.fn.tempname())
support.await_left_factor(unnamed)
assert(vim.fn.bufexists("/") == 0)

vim.cmd.help("strat-install")
assert(vim.fn.getline("."):find("INSTALLING"))
vim.cmd.checkhealth("strat")
assert(vim.fn.search("OK strat \\d") > 0)
io.write("nvim with the plugin: ok\n")
