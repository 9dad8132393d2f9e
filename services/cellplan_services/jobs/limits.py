"""The most that one call of the jobs service may hold. docs/jobs.md states them."""

from cellplan._transport import wire

UPLOAD_BYTES = wire.MAX_REQUEST_BYTES
# Of all HTTP requests that one replica holds at a time.
HELD_BYTES = 4 * UPLOAD_BYTES
FILES = 100
# For the process that reads the tables of one request.
READING_BYTES = 2 * 2**30
READING_SECONDS = 300
SETTINGS_LENGTH = 100_000
NAME_LENGTH = 200
PAGE_SIZE = 200
# Of one scenario.
PICTURE_BYTES = 16 * 2**20
CHOICES_BYTES = 2**20
ANSWERS = 1_000
PLANS = 200
PREVIEWS = 100
PREVIEWED_COLUMNS = 200
DRAGS = 1_000
EVALUATING_SECONDS = 120
# Of its worker, in one stage of one job.
DEATHS = 4
# For one call to the webhook's receiver, and the seconds before each further call.
WEBHOOK_SECONDS = 15
WEBHOOK_PAUSES = 5, 30, 120, 600, 1800, 7200, 18_000, 36_000, 72_000
