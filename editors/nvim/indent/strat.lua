local keys = vim.tbl_map(function(keyword)
  return ("0=%s "):format(keyword)
end, { "private", unpack(require("strat.indent").keywords) })

vim.bo.indentexpr = "v:lua.require'strat.indent'.of(v:lnum)"
vim.bo.indentkeys = "o,O,0=///," .. table.concat(keys, ",")
vim.b.undo_indent = "setlocal indentexpr< indentkeys<"
