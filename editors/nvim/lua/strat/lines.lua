-- The parts of a reply, as lines of the panel.
local panel = require("strat.panel")

local M = {}

---@class strat.Step
---@field rule string
---@field location integer[]
---@field term string
---@field state string
---@field arguments? table<string, string>
---@field source? lsp.Location
---@field places? lsp.Location[]

---@class strat.Reason
---@field message string
---@field level? integer
---@field source? lsp.Location

---@param source lsp.Location|vim.NIL|nil
---@return fun()?
function M.link(source)
  return type(source) == "table" and function()
    panel.visit(source)
  end or nil
end

---@param sign string
---@param step strat.Step
---@return strat.Line
function M.step(sign, step)
  local rule = step.rule
  for name, value in vim.spairs(step.arguments or {}) do
    rule = ("%s (%s = %s)"):format(rule, name, value)
  end
  local text = ("%s %s   %s at [%s]"):format(sign, step.term, rule, table.concat(step.location, ", "))
  return { text, action = M.link(step.source) }
end

---@param source lsp.Location
---@param home string The URI of the file whose lines need no name.
---@return string
local function place(source, home)
  local path = vim.fs.normalize(vim.uri_to_fname(source.uri))
  local file = path:match("/strat%-lsp%-[^/]*/(.*)%.strat$") or vim.fs.basename(path)
  return ("  (line %d%s)"):format(source.range.start.line + 1, source.uri == home and "" or " of " .. file)
end

---Also puts the lines at fault in the location list.
---@param run strat.Run
---@param reasons strat.Reason[]
---@return strat.Line[]
function M.reasons(run, reasons)
  local lines, items = {}, {}
  for _, reason in ipairs(reasons) do
    local source, level = reason.source, reason.level or 0
    local text = ("  "):rep(level) .. reason.message .. (source and place(source, run.subject.uri) or "")
    table.insert(lines, { text, level > 0 and "StratStep" or nil, action = M.link(source) })
    if source then
      local item = vim.lsp.util.locations_to_items({ source }, "utf-16")[1]
      table.insert(items, vim.tbl_extend("force", item, { text = reason.message }))
    end
  end
  if vim.api.nvim_win_is_valid(run.window) then
    local is_ours = vim.fn.getloclist(run.window, { title = 0 }).title == "Why not?"
    vim.fn.setloclist(run.window, {}, is_ours and "r" or " ", { title = "Why not?", items = items })
  end
  return lines
end

return M
