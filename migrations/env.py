"""Run by `dispatch.store.upgrade`, within a transaction that it has begun."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], render_as_batch=True)
context.run_migrations()
