"""The language of model files: YAML documents, formulas, schemas, scopes and distributions."""
