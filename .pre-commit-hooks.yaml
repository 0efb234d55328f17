- id: lsp2py-translate
  name: translate LSP to Python
  description: Rewrites the .py beside each changed .lsp or .hxm file.
  entry: lsp2py translate
  language: python
  files: \.(lsp|hxm)$
  require_serial: true

- id: lsp2py-check-translations
  name: check that LSP translations are fresh
  description: Fails, with a diff, if the .py beside a changed .lsp or .hxm file is stale.
  entry: lsp2py translate --check
  language: python
  files: \.(lsp|hxm)$
  require_serial: true
