-- The lenses whose results the plugin shows itself. The server handles the others.
local Run = require("strat.run")

---@param steps strat.Step[]
---@param sign string
---@return [string, string][]
local function step_lines(steps, sign)
  return vim.tbl_map(function(step)
    return { sign .. " " .. Run.describe(step), "StratStep" }
  end, steps)
end

---@param run strat.Run
---@param term string
local function derive(run, term)
  run:ask("strat.runDerivation", { term = term }, function(reply)
    local lines = step_lines(reply.steps, "⇒")
    local has_finished = reply.outcome == "finished"
    local group = has_finished and not reply.unmet and "StratStep" or "StratStuck"
    local ending = has_finished and reply.unmet and not reply.ready and "not ready" or reply.outcome
    local start = reply.unmet and not reply.suitable and ", start not suitable" or ""
    table.insert(lines, { ("%s%s: %s"):format(ending, start, reply.term), group })
    for _, unmet in ipairs(reply.unmet or {}) do
      table.insert(lines, { ("%s: %s"):format(unmet.name, unmet.text or "does not hold"), group })
    end
    for _, obstacle in ipairs(reply.obstacles or {}) do
      table.insert(lines, { obstacle.message, group })
    end
    run:show(lines)
  end)
end

---@type table<string, fun(run: strat.Run)>
local lenses = {
  ["strat.stepThrough"] = require("strat.stepper"),
  ["strat.runDerivation"] = function(run)
    derive(run, run.subject.term --[[@as string]])
  end,
  ["strat.runOnTerm"] = function(run)
    vim.ui.input({ prompt = "Term: " }, function(term)
      if term and term ~= "" then
        derive(run, term)
      end
    end)
  end,
  ["strat.nextSteps"] = function(run)
    run:ask("strat.nextSteps", { term = run.subject.term }, function(reply)
      run:show(#reply.steps > 0 and step_lines(reply.steps, "•") or { { "no step", "StratStep" } })
    end)
  end,
  ["strat.explain"] = function(run)
    run:ask("strat.explain", { term = run.subject.term, range = run.subject.range }, function(reply)
      run:show(Run.explained(reply.reasons))
    end)
  end,
  ["strat.diagram"] = function(run)
    run:ask("strat.diagram", { dark = vim.o.background == "dark" }, function(reply)
      local path = vim.fn.tempname() .. ".svg"
      vim.fn.writefile(vim.split(reply.svg, "\n"), path)
      vim.ui.open(path)
      vim.notify("The diagram is at " .. path)
    end)
  end,
}

---@type table<string, fun(command: lsp.Command, context: table)>
local commands = {}
for name, action in pairs(lenses) do
  commands[name] = function(command, context)
    action(Run.new(command, context))
  end
end
return commands
