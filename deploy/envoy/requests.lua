-- The two things that envoy.yaml cannot say of a request.

local MAX_JSON_BYTES = 256 * 2 ^ 20

local function header_starts(call, name, prefix)
  return (call:headers():get(name) or ""):sub(1, #prefix) == prefix
end

-- A gRPC health check names its service in the body, which routes cannot see.
local function route_health_check(call)
  local body = call:body()
  local assignment = body and body:getBytes(0, body:length()):find("AssignmentService")
  call:headers():replace("x-cellplan-service", assignment and "assignment" or "clustering")
end

-- The transcoder limits the text that it has yet to read, and not the message that it builds.
local function limit_json(call)
  local length = tonumber(call:headers():get("content-length"))
  if not length then
    call:body() -- Collects it, which Envoy refuses past request_body_buffer_limit.
  elseif length > MAX_JSON_BYTES then
    call:respond({ [":status"] = "413" }, "the request is past the limit of 256 MiB for JSON")
  end
end

function envoy_on_request(call)
  if not header_starts(call, "content-type", "application/grpc") then
    limit_json(call)
  elseif header_starts(call, ":path", "/grpc.health.v1.Health/") then
    route_health_check(call)
  end
end
