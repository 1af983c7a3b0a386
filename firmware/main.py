from meter import app
from meter.boards import Board

app.run(Board)
