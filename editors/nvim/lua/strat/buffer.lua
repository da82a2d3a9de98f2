-- What a buffer gets when the server attaches to it.
local M = {}

---@param buffer integer
local function keep_lenses_fresh(buffer)
  if vim.lsp.codelens.enable then
    return vim.lsp.codelens.enable(true, { bufnr = buffer })
  end
  -- Neovim 0.11 asks for lenses only when it is told to.
  local function refresh()
    vim.lsp.codelens.refresh({ bufnr = buffer })
  end
  local group = vim.api.nvim_create_augroup("strat." .. buffer, {})
  local events = { "BufEnter", "InsertLeave", "TextChanged" }
  vim.api.nvim_create_autocmd(events, { group = group, buffer = buffer, callback = refresh })
  refresh()
end

---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  keep_lenses_fresh(buffer)
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  -- Without this, a completion adds no import and fills in no snippet.
  vim.lsp.completion.enable(true, client.id, buffer)
end

---Neovim's own handler keeps the old hints if the screen is drawn before the new ones arrive.
---Enabling them again makes it wait for those.
---@param context lsp.HandlerContext
---@return vim.NIL
function M.refresh_hints(_, _, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    if vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
      vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    end
  end
  return vim.NIL
end

---Asks for the lenses again, since one from before the last edit would run the old term.
function M.run_lens()
  local buffer, row = vim.api.nvim_get_current_buf(), vim.fn.line(".") - 1
  local client = vim.lsp.get_clients({ name = "strat", bufnr = buffer })[1]
  local document = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  local reply = client and client:request_sync("textDocument/codeLens", document, 30000, buffer)
  local commands = {} ---@type lsp.Command[]
  for _, lens in ipairs(reply and reply.result or {}) do
    if lens.range.start.line == row then
      table.insert(commands, lens.command)
    end
  end
  ---@param command lsp.Command?
  local function run(command)
    return command and client:exec_cmd(command, { bufnr = buffer })
  end
  if #commands == 0 then
    return vim.notify("This line has no lens.")
  elseif #commands == 1 then
    return run(commands[1])
  end
  local function title(command)
    return command.title
  end
  vim.ui.select(commands, { prompt = "Code lenses:", kind = "codelens", format_item = title }, run)
end

---Opens the page of the first diagnostic on the cursor's line.
function M.open_page()
  for _, diagnostic in ipairs(vim.diagnostic.get(0, { lnum = vim.fn.line(".") - 1 })) do
    local page = vim.tbl_get(diagnostic, "user_data", "lsp", "codeDescription", "href")
    if page then
      return vim.cmd.sview(vim.fn.fnameescape(vim.uri_to_fname(page)))
    end
  end
  vim.notify("This line has no diagnostic.")
end

---Moves the buffer's file. The imports to it and in it follow, in buffers that are left to be saved.
---@param target string
function M.move(target)
  local client, old = vim.lsp.get_clients({ name = "strat", bufnr = 0 })[1], vim.api.nvim_buf_get_name(0)
  local new = vim.fs.normalize(vim.fs.abspath(target))
  new = vim.fn.isdirectory(new) == 1 and vim.fs.joinpath(new, vim.fs.basename(old)) or new
  if not client or not vim.uv.fs_stat(old) or vim.uv.fs_stat(new) then
    return vim.notify("This needs a saved Strat file, and a path that is free.", vim.log.levels.ERROR)
  end
  local files = { files = { { oldUri = vim.uri_from_fname(old), newUri = vim.uri_from_fname(new) } } }
  local reply, failure = client:request_sync("workspace/willRenameFiles", files, 30000, 0)
  if not reply or reply.err then
    return vim.notify(reply and reply.err.message or tostring(failure), vim.log.levels.ERROR)
  end
  if reply.result then
    vim.lsp.util.apply_workspace_edit(reply.result, client.offset_encoding)
  end
  vim.lsp.util.rename(old, new)
  client:notify("workspace/didRenameFiles", files)
end

return M
