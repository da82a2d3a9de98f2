-- Marks where the strategy stands, without changing the text.
local M = {}

local places = vim.api.nvim_create_namespace("strat.places")

---@param buffer integer
---@param position lsp.Position
---@return [integer, integer]
local function in_bytes(buffer, position)
  local text = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, false)[1] or ""
  return { position.line, vim.str_byteindex(text, "utf-16", position.character, false) }
end

---In place of the marks that there were.
---@param locations lsp.Location[]
function M.mark(locations)
  for _, buffer in ipairs(vim.tbl_filter(vim.api.nvim_buf_is_loaded, vim.api.nvim_list_bufs())) do
    vim.api.nvim_buf_clear_namespace(buffer, places, 0, -1)
    for _, location in ipairs(locations) do
      if vim.uri_to_fname(location.uri) == vim.api.nvim_buf_get_name(buffer) then
        local start, finish = in_bytes(buffer, location.range.start), in_bytes(buffer, location.range["end"])
        vim.hl.range(buffer, places, "StratPlace", start, finish)
      end
    end
  end
end

return M
