-- Playing the student.
local lines = require("strat.lines")
local panel = require("strat.panel")
local places = require("strat.places")

---@alias strat.Move strat.Step|string A step that was chosen, or one that was typed.
---@alias strat.Visit { from: table, line: strat.Line }

---@class strat.Stepper
---@field run strat.Run
---@field moves strat.Move[] One that an edit has ruled out stays until the next, as the edit may be half done.
---@field visits strat.Visit[] The start, and a line for each move that holds.
---@field refused? string The step that was last typed in vain.
---@field takes_focus boolean
local Stepper = {}
Stepper.__index = Stepper

---@param witness { at: table<string, string>, before: string?, after: string? }
---@return string
local function evidence(witness)
  local parts = {}
  for name, value in vim.spairs(witness.at) do
    table.insert(parts, ("%s = %s"):format(name, value))
  end
  for _, side in ipairs({ "before", "after" }) do
    table.insert(parts, ("%s %s"):format(type(witness[side]) == "string" and witness[side] or "no value", side))
  end
  return table.concat(parts, ", ")
end

---@param step strat.Step
---@return strat.Visit
local function visit_by(step)
  return { from = { state = step.state }, line = lines.step("⇒", step) }
end

---Asks about the last line. What goes wrong with a typed step becomes a note.
---@param fields table
---@param on_reply fun(reply: table)
function Stepper:ask(fields, on_reply)
  local on_failure = fields.submitted and function(message)
    self:offer({ { ("%s   %s"):format(fields.submitted, message), "StratStuck" } })
  end
  self.run:ask("strat.request", vim.tbl_extend("force", self.visits[#self.visits].from, fields), on_reply, on_failure)
end

---@param text string
---@param on_accepted fun(visit: strat.Visit)
function Stepper:diagnose(text, on_accepted)
  self:ask({ service = "diagnose", submitted = text }, function(reply)
    local rules = type(reply.rule) == "string" and { reply.rule } or reply.rules
    local line = ("%s   %s%s"):format(reply.submitted.term, reply.diagnosis, rules and " " .. table.concat(rules, ", ") or "")
    if vim.list_contains({ "Expected", "Detour", "Correct" }, reply.diagnosis) then
      return on_accepted({ from = { state = reply.state }, line = { "⇒ " .. line } })
    end
    line = reply.witness and ("%s (%s)"):format(line, evidence(reply.witness)) or line
    self:offer({ { reply.text and line .. ": " .. reply.text or line, "StratStuck" } }, text)
  end)
end

---Takes the moves again by today's text, as far as they hold.
function Stepper:replay()
  local move = self.moves[#self.visits]
  local function go_on(visit)
    table.insert(self.visits, visit)
    self:replay()
  end
  if not move then
    return self:offer()
  elseif type(move) == "string" then
    return self:diagnose(move, go_on)
  end
  self:ask({ service = "allfirsts" }, function(reply)
    local best
    for _, step in ipairs(reply.steps) do
      local is_alike = step.rule == move.rule and vim.deep_equal(step.location, move.location)
      best = is_alike and (not best or step.term == move.term) and step or best
    end
    if best then
      return go_on(visit_by(best))
    end
    self:offer({ { ("`%s` is no longer offered here."):format(move.rule), "StratStuck" } })
  end)
end

---@param move? strat.Move
---@param visit? strat.Visit Without one it goes back.
function Stepper:take(move, visit)
  if not visit and #self.visits > 1 then
    table.remove(self.visits)
  end
  self.moves = vim.list_slice(self.moves, 1, #self.visits - 1)
  vim.list_extend(self.moves, { move })
  vim.list_extend(self.visits, { visit })
  self:offer()
end

---What the user does moves the cursor. What an edit does leaves it in the text.
---@param act fun()
---@return fun()
function Stepper:action(act)
  return function()
    self.takes_focus = true
    act()
  end
end

---@return table<string, fun()>
function Stepper:keys()
  return {
    i = self:action(function()
      vim.ui.input({ prompt = "A student's step: " }, function(text)
        return text and text ~= "" and self:diagnose(text, function(visit)
          self:take(text, visit)
        end)
      end)
    end),
    ["?"] = self:action(function()
      self:ask({ service = "explain", submitted = self.refused }, function(reply)
        self:offer(lines.reasons(self.run, reply.reasons))
      end)
    end),
    u = self:action(function()
      self:take()
    end),
  }
end

---@param notes? strat.Line[]
---@param refused? string
function Stepper:offer(notes, refused)
  panel.freeze()
  self.refused = refused
  self:ask({ service = "allfirsts" }, function(reply)
    local shown, marked = {}, {}
    for _, visit in ipairs(self.visits) do
      table.insert(shown, vim.deepcopy(visit.line))
    end
    local first_note = notes and #shown + 1
    vim.list_extend(shown, notes or {})
    table.insert(shown, { #reply.steps > 0 and "Choose a step with <CR>:" or "No further step.", "Title" })
    local row = first_note or #shown + math.min(#reply.steps, 1)
    for _, step in ipairs(reply.steps) do
      local take = self:action(function()
        self:take(step, visit_by(step))
      end)
      table.insert(shown, { lines.step("•", step)[1], action = take })
      vim.list_extend(marked, step.places or {})
    end
    table.insert(shown, { "i: type a step   ?: why not   u: back   q: close", "StratStep" })
    self.run:show(shown, self:keys())
    places.mark(marked)
    if self.takes_focus then
      panel.focus(row + 1)
    end
    self.takes_focus = false
  end)
end

---@return fun(run: strat.Run)
return function()
  local stepper = setmetatable({ moves = {}, takes_focus = true }, Stepper)
  return function(run)
    stepper.run = run
    stepper.visits = { { from = { term = run.subject.term }, line = { "  " .. run.subject.term } } }
    stepper:replay()
  end
end
