-- The one window in which results are shown. It wraps and scrolls as any other, and covers nothing.
local M = {}

---@class strat.Line
---@field [1] string
---@field [2]? string A highlight group.
---@field action? fun() What <CR> does on it.

local colours = vim.api.nvim_create_namespace("strat.panel")
local NAME = "strat://panel"

local buffer ---@type integer?
local lines = {} ---@type strat.Line[]
local keys = {} ---@type table<string, fun()>
local on_close ---@type fun()?

---@return integer?
local function window()
  return buffer and vim.fn.win_findbuf(buffer)[1]
end

local function release()
  local closing = on_close
  on_close, lines, keys = nil, {}, {}
  return closing and closing()
end

local function create()
  buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, NAME)
  vim.bo[buffer].bufhidden = "wipe"
  local opened = vim.api.nvim_open_win(buffer, false, { split = "below", win = -1, height = math.floor(vim.o.lines * 0.4) })
  local options = { wrap = true, linebreak = true, breakindent = true, breakindentopt = "shift:4", smoothscroll = true }
  for name, value in pairs(vim.tbl_extend("error", options, { number = false, relativenumber = false, signcolumn = "no" })) do
    vim.wo[opened][0][name] = value
  end
  vim.keymap.set("n", "q", vim.cmd.close, { buffer = buffer })
  vim.keymap.set("n", "<CR>", function()
    local action = (lines[vim.fn.line(".")] or {}).action
    return action and action()
  end, { buffer = buffer })
  for _, key in ipairs({ "i", "u", "?" }) do
    vim.keymap.set("n", key, function()
      return keys[key] and keys[key]()
    end, { buffer = buffer })
  end
  vim.api.nvim_create_autocmd("BufWipeout", {
    buffer = buffer,
    callback = function()
      buffer = nil
      release()
    end,
  })
end

---Takes the panel for a new subject.
---@param closing? fun() Called when the panel closes, or is taken again.
function M.open(closing)
  release()
  if not window() then
    create()
  end
  on_close = closing
end

---@param new strat.Line[]
---@param new_keys? table<string, fun()>
function M.show(new, new_keys)
  if not buffer then
    return
  end
  lines, keys = new, new_keys or {}
  local texts = vim.tbl_map(function(line)
    return (line[1]:gsub("%c", " "))
  end, lines)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, texts)
  vim.bo[buffer].modifiable = false
  vim.api.nvim_buf_clear_namespace(buffer, colours, 0, -1)
  for row, line in ipairs(lines) do
    vim.api.nvim_buf_set_extmark(buffer, colours, row - 1, 0, { end_col = #texts[row], hl_group = line[2] })
  end
  -- A result that has become short must not stay scrolled.
  local shown = window()
  if shown and vim.api.nvim_win_text_height(shown, {}).all <= vim.api.nvim_win_get_height(shown) then
    vim.api.nvim_win_call(shown, function()
      vim.fn.winrestview({ topline = 1, skipcol = 0 })
    end)
  end
end

---Puts the cursor on a line, with what follows it in sight.
---@param row integer
function M.focus(row)
  local shown = window()
  if shown then
    vim.api.nvim_set_current_win(shown)
    vim.api.nvim_win_set_cursor(shown, { #lines, 0 })
    vim.fn.line("w0")
    vim.api.nvim_win_set_cursor(shown, { row, 0 })
  end
end

---Until the next `show`, no line or key acts on what may be an old result.
function M.freeze()
  keys = {}
  for _, line in ipairs(lines) do
    line.action = nil
  end
end

---Opens a place in a window other than the panel.
---@param location lsp.Location
function M.visit(location)
  if vim.api.nvim_get_current_win() == window() then
    vim.cmd.wincmd(vim.fn.winnr("#") > 0 and "p" or "w")
  end
  vim.lsp.util.show_document(location, "utf-16", { reuse_win = true })
end

return M
