-- Gets a diagnostic, renames, and shows the generated code. The arguments, if any, are the server's command.

local function wait_for(what, condition)
  assert(vim.wait(120000, condition, 20), "timed out waiting for " .. what)
end

if #arg > 0 then
  vim.lsp.config("reweave", { cmd = { "reweave", "lsp", "--", unpack(arg) } })
end
vim.cmd("filetype on")
vim.cmd.edit("project/app.by")

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end
wait_for("a diagnostic", function() return #errors() > 0 end)
for _, found in ipairs(errors()) do
  local text = vim.api.nvim_buf_get_text(0, found.lnum, found.col, found.end_lnum, found.end_col, {})
  io.write("diagnostic: ", text[1], "\n")
end

vim.fn.search("area(1")
vim.lsp.buf.rename("total")
wait_for("the rename", function() return vim.fn.getline(1):find("total") ~= nil end)
vim.cmd.wall()

vim.lsp.buf.code_action({ context = { only = { "source" } }, apply = true })
wait_for("the generated code", function() return vim.fn.expand("%:t") == "app.py" end)
io.write("generated: ", vim.fn.getline("."):sub(vim.fn.col(".")):match("^.*%]%)"), "\n")

local client = vim.lsp.get_clients()[1]
client:stop()
wait_for("the end of the server", function() return vim.lsp.get_client_by_id(client.id) == nil end)
