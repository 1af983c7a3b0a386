"""The survey's main screen: the last result, the next stakes, and one key to read them."""

from meter.logbook.book import WARN_AT_READINGS
from meter.ui import figures, plots
from meter.ui.dialogs import explain, message
from meter.ui.progress import Progress
from meter.ui.screen import COLUMNS
from meter.ui.shell import DOUBTFUL, GOOD
from meter.ui.tape import Marks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from meter.ui.dialogs import Dialog
    from meter.ui.screen import Screen
    from meter.ui.shell import Shell

_STAKES_Y = 25
_WARN_EVERY = 100  # readings, once the log is filling


def run(shell: "Shell") -> "Dialog":
    station = shell.station
    state = station.load("survey")
    if not state:
        return
    try:
        progress = Progress(station, state)
    except ValueError as error:
        yield from message(shell.screen, "Cannot resume", str(error))
        return
    room = station.book.room()
    while True:
        if progress.finished:
            _draw_end(shell.screen, progress)
        else:
            _draw_step(shell.screen, progress)
        key = yield
        if key == "back":
            shell.busy()
            progress.leave()
            return
        if key == "down":
            yield from shell.visit("actions", "menu", progress)
        elif key == "up" or progress.finished:
            yield from shell.visit("results", "show", progress.header, progress.points, progress)
        else:
            yield from _read(shell, progress)
            before, room = room, station.book.room()
            if room < WARN_AT_READINGS and room // _WARN_EVERY != before // _WARN_EVERY:
                yield from message(shell.screen, "The log is filling", station.notices()[-1])
        shell.busy()


def _read(shell: "Shell", progress: Progress) -> "Dialog":
    step = progress.step
    reading = progress.measure(shell.show_progress)
    if reading["refused"]:
        shell.beep(DOUBTFUL)
        for flag in reading["flags"]:
            yield from explain(shell.screen, flag, "No reading was taken.")
        return
    value = " ".join(figures.result(reading))
    doubts = [(step, value, flag) for flag in reading["flags"]]
    unit = reading["unit"]
    for point, flag in progress.check_curve():
        value = figures.quantity(point.value / figures.tape_m(unit), "Ω" + unit)
        # Of several, the newest comes first: the stakes are nearest to it.
        doubts.insert(len(doubts) if point.step != step else 0, (point.step, value, flag))
    shell.beep(DOUBTFUL if doubts else GOOD)
    for step, value, flag in doubts:
        subject = "Step %d: %s" % (step + 1, value)
        if (yield from explain(shell.screen, flag, subject, "OK repeat it   ▼ keep")) == "ok":
            shell.busy()
            progress.repeat(step)
            return


def _draw_step(screen: "Screen", progress: Progress) -> None:
    unit, last = progress.header["unit"], progress.last
    marks = Marks(progress.layout(), unit)
    moved = marks.moved_since(last and Marks((last["array"], last["sizes"], last["place"]), unit))
    order = "move " + ("all" if len(moved) == 4 else moved) if moved else "no move"
    title = "%d/%d %s %s" % (progress.step + 1, progress.count, order, marks.direction)
    if len(title.strip()) > COLUMNS:
        title = "%d %s %s" % (progress.step + 1, order, marks.direction)
    screen.page(title.strip(), "OK read  ▲plot  ▼more", False)
    if last:
        figures.draw_result(screen, last)
    else:
        screen.text("Set up, stand clear.", 0, 13)
    widest = 0
    for index, (name, place) in enumerate(marks.rows):
        row = ("►" if name in moved else " ") + name + " " + place
        note = marks.notes[index] if index < len(marks.notes) else ""
        if note and len(row + note) >= COLUMNS:  # the other rows still give the unit
            row, note = row.rpartition(" " + unit)[0] or row, note.replace("line", "y")
        screen.text(row, 0, _STAKES_Y + 8 * index)
        screen.right(note, _STAKES_Y + 8 * index)
        widest = max(widest, len(row))
    top = _STAKES_Y + 1 + 8 * len(marks.notes)
    if widest <= 13 and len(marks.notes) < 2:
        plots.thumbnail(screen, progress.header["kind"], progress.points, (82, top, 46, 55 - top))


def _draw_end(screen: "Screen", progress: Progress) -> None:
    screen.page("Survey complete", "OK results      ▼more")
    if progress.last:
        figures.draw_result(screen, progress.last)
    screen.row(2, progress.header["name"])
    screen.row(3, "Everything is saved.")
    screen.row(4, "BACK for the menu.")
