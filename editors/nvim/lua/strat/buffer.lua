-- What the plugin shows in a buffer, without changing its text.
local M = {}

local steps = vim.api.nvim_create_namespace("strat.steps")
local places = vim.api.nvim_create_namespace("strat.places")
local MOST_LINES = 40

---Neovim asks for lenses only when it is told to.
---@param _ vim.lsp.Client
---@param buffer integer
function M.attach(_, buffer)
  local group = vim.api.nvim_create_augroup("strat." .. buffer, {})
  vim.api.nvim_create_autocmd({ "BufEnter", "InsertLeave", "TextChanged" }, {
    group = group,
    buffer = buffer,
    callback = function(event)
      if event.event ~= "BufEnter" then
        vim.api.nvim_buf_clear_namespace(buffer, steps, 0, -1)
      end
      vim.lsp.codelens.refresh({ bufnr = buffer })
    end,
  })
  vim.lsp.codelens.refresh({ bufnr = buffer })
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
end

---Shows virtual lines under `line`, in place of those that were there.
---@param buffer integer
---@param line integer
---@param lines [string, string][] Each with its highlight group.
function M.show_lines(buffer, line, lines)
  local shown = vim.list_slice(lines, 1, MOST_LINES)
  if #lines > MOST_LINES then
    vim.list_extend(shown, { { "…", "StratStep" }, lines[#lines] })
  end
  local chunks = vim.tbl_map(function(each)
    return { { "  " .. each[1]:gsub("%c", " "), each[2] } }
  end, shown)
  line = math.min(line, vim.api.nvim_buf_line_count(buffer) - 1)
  vim.api.nvim_buf_clear_namespace(buffer, steps, line, line + 1)
  vim.api.nvim_buf_set_extmark(buffer, steps, line, 0, { virt_lines = chunks })
end

---Marks where the strategy stands.
---@param buffer integer
---@param locations lsp.Location[]
function M.mark_places(buffer, locations)
  vim.api.nvim_buf_clear_namespace(buffer, places, 0, -1)
  ---@param position lsp.Position
  ---@return [integer, integer]
  local function in_bytes(position)
    local text = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, false)[1] or ""
    return { position.line, vim.str_byteindex(text, "utf-16", position.character, false) }
  end
  for _, location in ipairs(locations) do
    if location.uri == vim.uri_from_bufnr(buffer) then
      vim.hl.range(buffer, places, "StratPlace", in_bytes(location.range.start), in_bytes(location.range["end"]))
    end
  end
end

return M
