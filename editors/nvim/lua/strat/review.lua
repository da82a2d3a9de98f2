-- Offers the buggy rules that a log of students' steps suggests.

---@class strat.Proposal
---@field rule string
---@field count integer

---@param log string A path.
return function(log)
  local buffer = vim.api.nvim_get_current_buf()
  local client = vim.lsp.get_clients({ name = "strat", bufnr = buffer })[1]
  if not client then
    return vim.notify("This buffer has no Strat server.", vim.log.levels.ERROR)
  end

  ---@param command string
  ---@param fields table
  ---@param on_reply fun(reply: table)
  local function ask(command, fields, on_reply)
    local argument = vim.tbl_extend("force", { uri = vim.uri_from_bufnr(buffer) }, fields)
    client:request("workspace/executeCommand", { command = command, arguments = { argument } }, function(err, reply)
      if err then
        return vim.notify(err.message, vim.log.levels.ERROR)
      end
      on_reply(reply)
    end, buffer)
  end

  ---@param left strat.Proposal[]
  ---@param chosen strat.Proposal[]
  local function offer(left, chosen)
    if #left == 0 then
      return ask("strat.addProposals", { proposals = chosen }, function() end)
    end
    ---@param proposal strat.Proposal
    local function format_item(proposal)
      return ("%d lines: %s"):format(proposal.count, (proposal.rule:gsub("%s+", " ")))
    end
    vim.ui.select(left, { prompt = "Add a buggy rule, or cancel when done", format_item = format_item }, function(choice)
      table.insert(chosen, choice)
      local function is_left(proposal)
        return choice ~= nil and proposal ~= choice
      end
      offer(vim.tbl_filter(is_left, left), chosen)
    end)
  end

  ask("strat.review", { log = vim.fs.abspath(log) }, function(review)
    offer(review.proposals, {})
  end)
end
