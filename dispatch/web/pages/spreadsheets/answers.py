"""Settles what is unclear about a table, as `dispatch check --ask` does."""

from fastapi import Response

from dispatch.columns import IGNORE, REQUESTS, Schema
from dispatch.errors import DispatchError, FieldsError, StaleError
from dispatch.io.headings.doubts import Answer
from dispatch.io.headings.options import heading_key
from dispatch.text.message import tr
from dispatch.web.forms import FormState, whole_number
from dispatch.web.guards.routes import routes_for
from dispatch.web.pages.spreadsheets.review import review_page
from dispatch.web.pages.spreadsheets.shared import HOME, ReviewQuery, tray_of
from dispatch.web.pages.spreadsheets.tables import (
    ShownTable,
    column_options,
    kind_names,
    shown_questions,
    shown_tables,
)
from dispatch.web.rendering import page
from dispatch.web.visitor import Guest, Visitor
from dispatch.workflows.checking.answers import ignore_table, save_answer, save_columns
from dispatch.workflows.checking.questions import Question, SettingAnswer, written_headings
from dispatch.workflows.checking.reading import CheckResult, check_input
from dispatch.workflows.context import Context
from dispatch.workflows.uploads.reviewing import for_checking, select_files

router = routes_for("dispatcher", prefix=HOME)


@router.post("/answer")
def answer(visitor: Guest) -> Response:
    """Save the answer to a question, if that is still asked as it was."""
    token = visitor.form.get("question", "")
    try:
        with visitor.desk.trays.lock:
            context, check = _check(visitor)
            found = (
                e.question for e in shown_questions(check, context.settings) if e.token == token
            )
            if not (question := next(found, None)):
                raise _changed()
            save_answer(context, check, question, _chosen(visitor, question))
    except DispatchError as error:
        return review_page(visitor, error, token)
    return _saved(visitor)


@router.post("/ignore")
def ignore(visitor: Guest) -> Response:
    """Save that a table holds nothing for a plan."""
    try:
        with visitor.desk.trays.lock:
            context, check = _check(visitor)
            ignore_table(context, _find(check, visitor.form.get("table", "")).table)
    except DispatchError as error:
        return review_page(visitor, error)
    return _saved(visitor)


@router.get("/columns")
def show_columns(visitor: Guest, table: str = "", kind: str = "") -> Response:
    """Show what each heading of a table is taken for, to be changed."""
    try:
        shown = _find(_check(visitor)[1], table)
    except DispatchError as error:
        return review_page(visitor, error)
    schema = _schema(shown, kind)
    return _columns_page(
        visitor, shown, schema, FormState.editing(_meanings(visitor, shown, schema))
    )


@router.post("/columns")
def edit_columns(visitor: Guest) -> Response:
    """Save the meanings that were changed."""
    try:
        with visitor.desk.trays.lock:
            context, check = _check(visitor)
            shown = _find(check, visitor.form.get("table", ""))
            schema = _schema(shown, visitor.form.get("kind", ""))
            stored = _meanings(visitor, shown, schema)
            form = FormState.posted(visitor, stored)
            if form.stored != stored or not {*form.changes.values()} <= {"", IGNORE, *schema.names}:
                raise _changed()
            texts = {each.letter: each.text for each in shown.headings}
            if meanings := {texts[at]: column or IGNORE for at, column in form.changes.items()}:
                save_columns(context, check, shown.table, schema, meanings)
    except FieldsError as error:
        problems = {
            at: error.problems[text] for at, text in texts.items() if text in error.problems
        }
        return _columns_page(
            visitor, shown, schema, form.failed(visitor, FieldsError(problems)), 422
        )
    except DispatchError as error:
        return review_page(visitor, error)
    return _saved(visitor) if meanings else visitor.redirect(ReviewQuery.of(visitor).address)


def _check(visitor: Visitor) -> tuple[Context, CheckResult]:
    selection = select_files(visitor.office, tray_of(visitor), ReviewQuery.of(visitor).file)
    if not selection.paths:
        raise _changed()
    context = for_checking(visitor.office, selection)
    return context, check_input(context)


def _chosen(visitor: Visitor, question: Question) -> Answer | SettingAnswer:
    if text := visitor.form.get("other", "").strip():
        return question.typed(text)
    at = whole_number(visitor.form.get("choice"))
    if at is None or at >= len(question.choices):
        raise DispatchError(tr("Choose an answer first."))
    return question.choices[at]


def _find(check: CheckResult, token: str) -> ShownTable:
    for each in shown_tables(check):
        if each.token == token:
            return each
    raise _changed()


def _schema(shown: ShownTable, kind: str) -> Schema:
    return next((each for each in kind_names() if each.name == kind), shown.kind or REQUESTS)


def _meanings(visitor: Visitor, shown: ShownTable, schema: Schema) -> dict[str, str]:
    """Return each heading's column, by its letter. One that is not read has any saved answer."""
    options = visitor.context.settings.reading_options.for_headings(written_headings(shown.table))
    saved = {
        heading_key(text): column
        for column, texts in options.columns.items()
        for text in texts
        if column in (*schema.names, IGNORE)
    }
    is_read = shown.kind is schema
    return {
        each.letter: each.columns[0]
        if each.columns and is_read
        else saved.get(heading_key(each.text), "")
        for each in shown.headings
    }


def _columns_page(
    visitor: Visitor, shown: ShownTable, schema: Schema, form: FormState, status: int = 200
) -> Response:
    return page(
        visitor,
        "spreadsheets/columns",
        status,
        query=ReviewQuery.of(visitor),
        shown=shown,
        schema=schema,
        kinds=kind_names(),
        options={"": "—", IGNORE: tr("Leave it out"), **column_options(schema)},
        form=form,
    )


def _saved(visitor: Visitor) -> Response:
    said = tr("Saved. It holds for later spreadsheets too.")
    return visitor.redirect(ReviewQuery.of(visitor).address, said)


def _changed() -> StaleError:
    return StaleError(tr("The files or the answers have changed meanwhile. Look again."))
