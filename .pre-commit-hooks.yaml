- id: sqllint
  name: sqllint
  description: Finds cartesian products, unconstrained EXISTS and missing shard keys.
  entry: sqllint
  language: node
  files: (?i)\.(sql|psql|pgsql|[cm]?[jt]s|[jt]sx|vue|svelte|astro)$
  # sqllint has threads of its own, and one run reads the schema once.
  require_serial: true
