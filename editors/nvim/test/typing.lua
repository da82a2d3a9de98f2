-- A domain of three files, typed key by key into a Neovim that runs in a terminal of 80 by 30.
-- nvim --clean --headless -l test/typing.lua
local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
local root, folder = vim.fs.normalize(here .. "/../../.."), vim.fn.tempname() .. "/Maths (year 1)"
vim.fn.mkdir(folder .. "/.git", "p")

local plugin = "lua vim.opt.runtimepath:append(vim.env.PLUGIN)"
local options = { term = true, cwd = folder, width = 80, height = 30, env = { PLUGIN = vim.fs.dirname(here) } }
vim.o.lines, vim.o.columns, vim.o.laststatus = 31, 80, 0
local terminal = vim.fn.jobstart({ vim.v.progpath, "--clean", "-n", "--cmd", plugin, "--cmd", "set ttimeoutlen=0" }, options)

local function screen()
  return table.concat(vim.api.nvim_buf_get_lines(0, -31, -1, false), "\n")
end

local function see(pattern)
  assert(vim.wait(30000, function()
    return screen():find(pattern) ~= nil
  end, 20), ("never saw %s in\n%s"):format(pattern, screen()))
end

local function type_keys(text)
  for _, key in ipairs(vim.fn.split(text, "\\zs")) do
    vim.fn.chansend(terminal, key == "\n" and "\r" or key)
    vim.wait(key == "\27" and 100 or 3)
  end
end

local function screenshot(name)
  local pictures = root .. "/target/screenshots"
  vim.fn.mkdir(pictures, "p")
  vim.fn.writefile(vim.split(screen(), "\n"), ("%s/nvim-0.%d-%s.txt"):format(pictures, vim.version().minor, name))
end

local function run_lens(title)
  type_keys(":StratRun\n")
  see("%d: [^\n]*" .. title)
  type_keys(screen():match("(%d): [^\n]*" .. title) .. "\n")
end

see("NVIM")
for _, name in ipairs({ "time.strat", "rules.strat", "main.strat" }) do
  local lines = vim.fn.readfile(("%s/tests/cases/clock/%s"):format(root, name))
  -- The indents are left to the editor.
  type_keys((":edit %s\ni%s\27:write\n"):format(name, table.concat(vim.tbl_map(vim.trim, lines), "\n")))
  see(name .. '".* written')
  local written = vim.fn.readfile(folder .. "/" .. name)
  assert(vim.deep_equal(written, lines), table.concat(written, "\n"))
end
see("time%(3, 30%), 3 steps")
see("Test exercise")

run_lens("Run derivation")
see("Derivation: clock.*finished: time%(3, 30%)")
type_keys("$F4r1")
see("finished: time%(2, 30%)")
type_keys("A + time(10, 10) + time(20, 20) + time(30, 30) + time(40, 40) + time(50, 50)\27")
see("time%(50, 50%)[^\n]*\n?[^\n]*Twice at")
type_keys("\23jG")
see("finished: time%(155, 0%)")
screenshot("long")
type_keys("\23ku")
see("finished: time%(2, 30%)")

run_lens("Step through")
see("Step through: clock.*Choose a step")
type_keys("\n")
see("• time%(2, 30%)")
type_keys("itime(2,\n")
see("time%(2,   %S")
screenshot("unread")
type_keys("itime(2, 31)\n")
see("time%(2, 31%)   NotEq.*• time%(2, 30%)")
screenshot("diagnosis")

type_keys("\23k:write\n:edit rules.strat\n:%s/: 2 \\*/: 3 */\n")
see("`Twice` is no longer offered here")
screenshot("edited")
type_keys("u")
see("⇒ [^\n]*Twice.*• time%(2, 30%)")

type_keys(":write\n:StratMove lib/laws.strat\n")
see('import "../time.strat"')
type_keys(":wall\n:edit main.strat\n")
see('import "lib/laws.strat"')
type_keys("gg/clock\n0Ostrategy s = nothing\27")
see("\nE strategy s")
type_keys(":StratDoc\n")
see("# `unknown%-name`")
type_keys(":quit\nu:write\n:messages\n")
assert(not screen():find("eprecated") and not screen():find("Error"), screen())
assert(vim.system({ "strat", "check", folder }):wait().code == 0)
vim.fn.jobstop(terminal)
io.write("nvim, key by key: ok\n")
