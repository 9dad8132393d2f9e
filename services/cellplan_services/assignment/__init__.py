"""Stage two. A request goes through these packages, which `operations` calls in turn:

request        checks and reads it, and chooses the method
model          the floor and the fleet, which both methods plan on
family, flow   one method each: its problem, its search, and its pricing
answer         the parts of the message that both methods write alike
"""
