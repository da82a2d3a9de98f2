-- Playing the student, through `vim.ui.select`.
local Run = require("strat.run")
local buffer = require("strat.buffer")

local TYPE, WHY, BACK = "Type a step…", "Why not?", "Back"
local RESTARTED = "The strategy has changed, and starts again on the last line."

---@alias strat.Visit { from: table, line: string, refused?: string }

---@type fun(run: strat.Run, history: strat.Visit[], notes?: [string, string][])
local offer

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

---@param run strat.Run
---@param history strat.Visit[]
local function diagnose(run, history)
  local function again()
    offer(run, history)
  end
  vim.ui.input({ prompt = "A student's step: " }, function(text)
    if not text or text == "" then
      return again()
    end
    local fields = vim.tbl_extend("force", history[#history].from, { service = "diagnose", submitted = text })
    run:ask("strat.request", fields, function(reply)
      local rules = type(reply.rule) == "string" and { reply.rule } or reply.rules
      local rule = rules and " " .. table.concat(rules, ", ") or ""
      local line = ("%s   %s%s"):format(reply.submitted.term, reply.diagnosis, rule)
      if vim.list_contains({ "Expected", "Detour", "Correct" }, reply.diagnosis) then
        table.insert(history, { from = { state = reply.state }, line = "⇒ " .. line })
        return again()
      end
      if reply.witness then
        line = ("%s (%s)"):format(line, evidence(reply.witness))
      end
      history[#history].refused = text
      offer(run, history, { { reply.text and line .. ": " .. reply.text or line, "StratStuck" } })
    end, again)
  end)
end

---About the step that was last refused here, or else about the rules.
---@param run strat.Run
---@param history strat.Visit[]
local function explain(run, history)
  local visit = history[#history]
  local fields = vim.tbl_extend("force", visit.from, { service = "explain", submitted = visit.refused })
  visit.refused = nil
  run:ask("strat.request", fields, function(reply)
    offer(run, history, Run.explained(reply.reasons))
  end, function()
    offer(run, history)
  end)
end

function offer(run, history, notes)
  run:ask("strat.request", vim.tbl_extend("force", history[#history].from, { service = "allfirsts" }), function(reply)
    local lines, places = {}, {}
    for _, visit in ipairs(history) do
      table.insert(lines, { visit.line, "StratStep" })
    end
    vim.list_extend(lines, notes or {})
    vim.list_extend(lines, { reply.restarted and { RESTARTED, "StratStuck" } or nil })
    for _, step in ipairs(reply.steps) do
      vim.list_extend(places, step.places or {})
    end
    run:show(lines)
    buffer.mark_places(run.buffer, places)
    vim.cmd.redraw()

    local prompt = #reply.steps > 0 and "Next step" or "No further step"
    local choices = vim.list_extend(reply.steps, { TYPE, WHY, #history > 1 and BACK or nil })
    local function format_item(choice)
      return type(choice) == "string" and choice or Run.describe(choice)
    end
    vim.ui.select(choices, { prompt = prompt, format_item = format_item }, function(choice)
      if not choice then
        return buffer.mark_places(run.buffer, {})
      elseif choice == TYPE then
        return diagnose(run, history)
      elseif choice == WHY then
        return explain(run, history)
      elseif choice == BACK then
        table.remove(history)
      else
        table.insert(history, { from = { state = choice.state }, line = "⇒ " .. Run.describe(choice) })
      end
      offer(run, history)
    end)
  end)
end

---@param run strat.Run
return function(run)
  offer(run, { { from = { term = run.subject.term }, line = "  " .. run.subject.term } })
end
