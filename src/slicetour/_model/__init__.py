"""Section pursuit on a model, which can be asked about any point.

`pursue.py` checks the call, builds a `Domain`, and hands it to one mode:

- `boundaries`: a classifier's boundaries, or a regressor's surface, among its rows.
- `changes`: what would change one row's prediction. `why.py` starts it from a result, as a click does.
- `errors`: where the model's mistakes gather. It too starts from a result.
- `region`: the plane that one class's region fills.
- `credible`: a posterior's credible region.

They share the rest. `domain.py` sets the ball that is explored, from what `inputs` knows of the columns. Every
question goes through `adapter`, and is charged to one `Budget`. `painting` turns the answers into pictures.
"""
