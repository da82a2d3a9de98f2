-- One use of a lens: what it is on, and how to ask the server about that.

---@class strat.Subject
---@field uri string
---@field range lsp.Range
---@field exercise string
---@field term string|vim.NIL|nil

---@class strat.Step
---@field rule string
---@field location integer[]
---@field term string
---@field state string
---@field text? string
---@field arguments? table<string, string>
---@field places? lsp.Location[]

---@class strat.Reason
---@field message string
---@field level integer
---@field source? lsp.Location

---@class strat.Run
---@field client vim.lsp.Client
---@field buffer integer
---@field subject strat.Subject
local Run = {}
Run.__index = Run

---@param command lsp.Command
---@param context { bufnr: integer, client_id: integer }
---@return strat.Run
function Run.new(command, context)
  local client = assert(vim.lsp.get_client_by_id(context.client_id))
  return setmetatable({ client = client, buffer = context.bufnr, subject = command.arguments[1] }, Run)
end

---@param command string
---@param fields table
---@param on_reply fun(reply: table)
---@param on_failure? fun()
function Run:ask(command, fields, on_reply, on_failure)
  local argument = vim.tbl_extend("force", { uri = self.subject.uri, exercise = self.subject.exercise }, fields)
  self.client:request("workspace/executeCommand", { command = command, arguments = { argument } }, function(err, reply)
    local failure = err or reply.error
    if failure then
      vim.notify(failure.message, vim.log.levels.ERROR)
      return on_failure and on_failure()
    elseif vim.api.nvim_buf_is_valid(self.buffer) then
      on_reply(reply)
    end
  end, self.buffer)
end

---@param lines [string, string][]
function Run:show(lines)
  require("strat.buffer").show_lines(self.buffer, self.subject.range["end"].line, lines)
end

---@param step strat.Step
---@return string
function Run.describe(step)
  local rule = step.rule
  for name, value in vim.spairs(step.arguments or {}) do
    rule = ("%s (%s = %s)"):format(rule, name, value)
  end
  return ("%s   %s at [%s]"):format(step.term, rule, table.concat(step.location, ", "))
end

---Also puts the lines at fault in the location list.
---@param reasons strat.Reason[]
---@return [string, string][]
function Run.explained(reasons)
  local lines, items = {}, {}
  for _, reason in ipairs(reasons) do
    table.insert(lines, { ("  "):rep(reason.level) .. reason.message, "StratStep" })
    if reason.source then
      local item = vim.lsp.util.locations_to_items({ reason.source }, "utf-16")[1]
      table.insert(items, vim.tbl_extend("force", item, { text = reason.message }))
    end
  end
  vim.fn.setloclist(0, {}, " ", { title = "Why not?", items = items })
  return lines
end

return Run
