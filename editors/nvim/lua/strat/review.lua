-- Shows where students stumble, and offers the buggy rules that their log suggests.
local lines = require("strat.lines")
local panel = require("strat.panel")

---@class strat.Proposal
---@field rule string
---@field count integer

---@param exercise table
---@return strat.Line[]
local function exercise_lines(exercise)
  local counts = {}
  for diagnosis, count in vim.spairs(exercise.diagnoses) do
    table.insert(counts, ("%d %s"):format(count, diagnosis))
  end
  local shown = { { ("%s: %s"):format(exercise.name, table.concat(counts, ", ")), "Title" } }
  for _, stumble in ipairs(exercise.stumbles) do
    local text = ("  %d of %d steps were wrong where %s was due"):format(stumble.wrong, stumble.steps, stumble.rule)
    table.insert(shown, { text, action = lines.link(stumble.source) })
  end
  for _, fired in ipairs(exercise.fired) do
    table.insert(shown, { ("  %d × the mistake %s"):format(fired.count, fired.rule), action = lines.link(fired.source) })
  end
  for _, unread in ipairs(exercise.unread) do
    table.insert(shown, { ("  %d × unread: %s   %s"):format(unread.count, unread.submitted, unread.message) })
  end
  for _, unknown in ipairs(exercise.unknown) do
    table.insert(shown, { ("  %d × Unknown: %s ⇒ %s"):format(unknown.count, unknown.term, unknown.submitted) })
  end
  return shown
end

---From the buffer of a log, the server finds the file that has its exercises.
---@param log? string A path. Without one, the buffer is the log.
return function(log)
  local own = vim.lsp.get_clients({ name = "strat", bufnr = 0 })[1]
  if own and not log then
    return vim.notify("Name the log, or start the review from its buffer.", vim.log.levels.ERROR)
  end
  local path = vim.fs.abspath(log or vim.api.nvim_buf_get_name(0))
  local root = vim.fs.root(path, vim.lsp.config.strat.root_markers) or vim.fs.dirname(path)
  local config = vim.tbl_extend("force", vim.lsp.config.strat, { root_dir = root })
  local client = own or vim.lsp.get_client_by_id(vim.lsp.start(config, { attach = false }) or -1)
  if not client or not vim.wait(10000, function() return client.initialized end) then
    return vim.notify("The Strat server did not start; see :checkhealth strat.", vim.log.levels.ERROR)
  end

  ---@param command string
  ---@param argument table
  ---@param on_reply fun(reply: table)
  local function ask(command, argument, on_reply)
    client:request("workspace/executeCommand", { command = command, arguments = { argument } }, function(err, reply)
      if err then
        return vim.notify(err.message, vim.log.levels.ERROR)
      end
      on_reply(reply)
    end)
  end

  ---@param uri string
  ---@param proposal strat.Proposal
  local function add(uri, proposal)
    -- With the file open on this server, the next rule is added to the text that has this one.
    local buffer = vim.uri_to_bufnr(uri)
    if not own then
      vim.fn.bufload(buffer)
      vim.lsp.buf_attach_client(buffer, client.id)
    end
    ask("strat.addProposals", { uri = uri, proposals = { proposal } }, function()
      vim.notify("Added to " .. vim.fs.basename(vim.uri_to_fname(uri)))
    end)
  end

  ask("strat.review", { uri = own and vim.uri_from_bufnr(0), log = path }, function(review)
    local shown = {}
    for _, exercise in ipairs(review.exercises) do
      vim.list_extend(shown, exercise_lines(exercise))
    end
    table.insert(shown, { #review.proposals > 0 and "Add a buggy rule with <CR>:" or "No rule to propose.", "Title" })
    for _, proposal in ipairs(review.proposals) do
      local text = ("• %d lines: %s"):format(proposal.count, (proposal.rule:gsub("%s+", " ")))
      table.insert(shown, { text, action = function() add(review.uri, proposal) end })
    end
    panel.open()
    panel.show(shown)
    panel.focus(1)
  end)
end
