"""The flow method, which prices every piece's way through the cells. `calls` is the way in:

request/      the plant as a `problem` of arrays
planning      the course of one plan
search/       looks for the placement; `proof` solves a small plant's `whole_model`
unlimited     what the `load_limit` costs, and that nothing is bought for it
routing/      the cheapest routes for a placement
routed_plan   a placement with its routes, and every figure that they come to
lead_time/    simulates its lots
answer/       the message
"""
