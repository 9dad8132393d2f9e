-- The two things that envoy.yaml cannot say of a request.

local function header_starts(call, name, prefix)
  return (call:headers():get(name) or ""):sub(1, #prefix) == prefix
end

function envoy_on_request(call)
  if not header_starts(call, "content-type", "application/grpc") then
    -- Wait for all of the JSON. A service refuses without reading, and many HTTP clients take an
    -- answer in mid-upload for a broken connection, and so never see the 401 or the 429.
    call:body()
  elseif header_starts(call, ":path", "/grpc.health.v1.Health/") then
    -- A health check names its service in the body, which routes cannot see.
    local body = call:body()
    local named = body and body:getBytes(0, body:length()):match("(%a+)Service")
    local clusters = {Assignment = "assignment", Job = "jobs", Scenario = "jobs"}
    call:headers():replace("x-cellplan-service", clusters[named] or "clustering")
  end
end
