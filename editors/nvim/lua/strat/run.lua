-- One use of a lens: what it is on, how to ask the server about that, and keeping its result true.
local panel = require("strat.panel")
local places = require("strat.places")

---@class strat.Subject
---@field uri string
---@field range lsp.Range
---@field exercise string
---@field term string|vim.NIL|nil

---@class strat.Run
---@field client vim.lsp.Client
---@field id integer Tells the server's notices about this run from those about an earlier one.
---@field subject strat.Subject
---@field title string
---@field draw fun(run: strat.Run) Asks, and then calls `show`: first, and after each edit.
---@field requests table<integer, true> Those whose replies are still wanted.
---@field shown strat.Line[]
---@field window integer The one that it was started from.
local Run = {}
Run.__index = Run

local current ---@type strat.Run?
local last_id = 0

---@param client vim.lsp.Client
---@param command string
---@param argument table|vim.NIL
---@param handler lsp.Handler
---@return integer?
local function execute(client, command, argument, handler)
  return select(2, client:request("workspace/executeCommand", { command = command, arguments = { argument } }, handler))
end

---@param client vim.lsp.Client
---@param subject strat.Subject
---@param title string
---@param draw fun(run: strat.Run)
function Run.start(client, subject, title, draw)
  last_id = last_id + 1
  local run = { client = client, id = last_id, subject = subject, title = title, draw = draw, requests = {}, shown = {} }
  run.window = vim.api.nvim_get_current_win()
  setmetatable(run, Run)
  panel.open(function()
    current = nil
    run:stop()
    execute(client, "strat.follow", vim.NIL, function() end)
  end)
  current = run
  execute(client, "strat.follow", { uri = subject.uri, range = subject.range, id = run.id }, function() end)
  panel.show({ run:heading(), { "Running…", "StratStep" } })
  draw(run)
end

---Handles the server's notice that the text behind the panel has changed.
---@param _ lsp.ResponseError?
---@param change { id: integer, subject: strat.Subject|vim.NIL|nil }
function Run.update(_, change)
  local run, subject = current, change.subject
  if not run or run.id ~= change.id then
    return
  end
  run:stop()
  panel.freeze()
  if type(subject) ~= "table" then
    return run:fail("This declaration is no longer there.")
  end
  -- The term of "Run on a term…" is in no file.
  subject.term = type(subject.term) == "string" and subject.term or run.subject.term
  run.subject = subject
  run:draw()
end

function Run:stop()
  for id in pairs(self.requests) do
    self.client:cancel_request(id)
  end
  self.requests = {}
  places.mark({})
end

---@return strat.Line
function Run:heading()
  return { ("%s: %s"):format(self.title, self.subject.exercise), "Title" }
end

---Calls nothing back if the text is edited, or the panel closed, in the meantime.
---@param command string
---@param fields table
---@param on_reply fun(reply: table)
---@param on_failure? fun(message: string)
function Run:ask(command, fields, on_reply, on_failure)
  local argument = vim.tbl_extend("force", { uri = self.subject.uri, exercise = self.subject.exercise }, fields)
  local id
  id = execute(self.client, command, argument, function(err, reply)
    if not self.requests[id] then
      return
    end
    self.requests[id] = nil
    local failure = err or reply.error
    if not failure then
      on_reply(reply)
    elseif on_failure then
      on_failure(failure.message)
    else
      self:fail(failure.message)
    end
  end)
  if id then
    self.requests[id] = true
  else
    self:fail("The server is not running.")
  end
end

---@param lines strat.Line[]
---@param keys? table<string, fun()>
function Run:show(lines, keys)
  self.shown = lines
  panel.show(vim.list_extend({ self:heading() }, lines), keys)
end

---The last result stays below the message, in grey.
---@param message string
function Run:fail(message)
  local lines = { self:heading(), { message, "StratStuck" }, #self.shown > 0 and { "The result from before:", "NonText" } or nil }
  for _, line in ipairs(self.shown) do
    table.insert(lines, { line[1], "NonText" })
  end
  panel.show(lines)
end

return Run
