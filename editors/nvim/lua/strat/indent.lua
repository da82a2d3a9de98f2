-- An indent begins with a declaration that goes on, and ends with it.
local M = {}

M.keywords = vim.split("import symbol notation rule minor buggy fn strategy exercise generator text sample attempt", " ")

---A word such as `strategy` is a field if a colon follows it.
---@param line string
---@return string?
local function keyword_of(line)
  local word, after = line:gsub("^%s*private%s+(%a)", "%1"):match("^%s*(%a+)%s+(.?)")
  return after ~= ":" and (word == "private" or vim.list_contains(M.keywords, word)) and word or nil
end

---@param row integer
---@return integer
function M.of(row)
  local line, above = vim.fn.getline(row), vim.fn.getline(row - 1)
  local keyword = keyword_of(above)
  if keyword_of(line) or line:find("^%s*///") then
    return 0
  elseif line:find("%S") and not line:find("^%s*//") then
    return math.max(vim.fn.indent(row), vim.fn.shiftwidth())
  elseif keyword == "exercise" or keyword == "attempt" or keyword and above:find("[=:>]%s*$") then
    return vim.fn.shiftwidth()
  end
  return line:find("%S") and -1 or above:find("%S") and vim.fn.indent(row - 1) or 0
end

return M
