-- The lenses whose results the plugin shows itself. The server handles the others.
local Run = require("strat.run")
local lines = require("strat.lines")

---@param sign string
---@param steps strat.Step[]
---@return strat.Line[]
local function step_lines(sign, steps)
  return vim.tbl_map(function(step)
    return lines.step(sign, step)
  end, steps)
end

---@param run strat.Run
local function derivation(run)
  run:ask("strat.runDerivation", { term = run.subject.term }, function(reply)
    local shown = vim.list_extend({ { "  " .. reply.start.term } }, step_lines("⇒", reply.steps))
    local has_finished = reply.outcome == "finished"
    local group = has_finished and not reply.unmet and "StratStep" or "StratStuck"
    local ending = has_finished and reply.unmet and not reply.ready and "not ready" or reply.outcome
    local start = reply.unmet and not reply.suitable and ", start not suitable" or ""
    table.insert(shown, { ("%s%s: %s"):format(ending, start, reply.term), group })
    for _, unmet in ipairs(reply.unmet or {}) do
      table.insert(shown, { ("%s: %s"):format(unmet.name, unmet.text or "does not hold"), group })
    end
    run:show(reply.obstacles and vim.list_extend(shown, lines.reasons(run, reply.obstacles)) or shown)
  end)
end

---@param run strat.Run
local function next_steps(run)
  run:ask("strat.nextSteps", { term = run.subject.term }, function(reply)
    run:show(#reply.steps > 0 and step_lines("•", reply.steps) or { { "no step", "StratStep" } })
  end)
end

---@param run strat.Run
local function why_not(run)
  run:ask("strat.explain", { term = run.subject.term, range = run.subject.range }, function(reply)
    run:show(lines.reasons(run, reply.reasons))
  end)
end

---@return fun(run: strat.Run)
local function diagram()
  local path, is_open = vim.fn.tempname() .. ".svg", false
  local function open()
    is_open = true
    vim.ui.open(path)
  end
  return function(run)
    run:ask("strat.diagram", { dark = vim.o.background == "dark" }, function(reply)
      vim.fn.writefile(vim.split(reply.svg, "\n"), path)
      run:show({ { path, action = open }, { "The file follows your edits. <CR> on it opens it again.", "StratStep" } })
      return is_open or open()
    end)
  end
end

---@type table<string, fun(start: fun(title: string, draw: fun(run: strat.Run), term?: string))>
local lenses = {
  ["strat.runDerivation"] = function(start)
    start("Derivation", derivation)
  end,
  ["strat.runOnTerm"] = function(start)
    vim.ui.input({ prompt = "Term: " }, function(term)
      return term and term ~= "" and start("Derivation", derivation, term)
    end)
  end,
  ["strat.nextSteps"] = function(start)
    start("Next steps", next_steps)
  end,
  ["strat.stepThrough"] = function(start)
    start("Step through", require("strat.stepper")())
  end,
  ["strat.explain"] = function(start)
    start("Why not", why_not)
  end,
  ["strat.diagram"] = function(start)
    start("Diagram", diagram())
  end,
}

---@type table<string, fun(command: lsp.Command, context: table)>
local commands = {}
for name, lens in pairs(lenses) do
  commands[name] = function(command, context)
    lens(function(title, draw, term)
      local subject = vim.tbl_extend("force", command.arguments[1], { term = term })
      Run.start(assert(vim.lsp.get_client_by_id(context.client_id)), subject, title, draw)
    end)
  end
end
return commands
