// Plans a plant from the protos alone, and prints the plan.
// Usage: node plan.js PLANT.json CELLS [HOST:PORT]

import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";

const [plantFile, cells, address = "127.0.0.1:8080"] = process.argv.slice(2);
const { CELLPLAN_TOKEN, CELLPLAN_TLS_CA } = process.env;

const protos = loadSync(["cellplan/v1/clustering.proto", "cellplan/v1/assignment.proto"], {
  includeDirs: [fileURLToPath(new URL("../../protos", import.meta.url))],
  keepCase: true,
  enums: String,
  defaults: true,
});
const { ClusteringService, AssignmentService } = grpc.loadPackageDefinition(protos).cellplan.v1;

// One id for both calls, so that the services' logs can be joined.
const metadata = new grpc.Metadata();
metadata.set("x-request-id", randomUUID());
if (CELLPLAN_TOKEN) metadata.set("authorization", `Bearer ${CELLPLAN_TOKEN}`);

/** Makes one streaming call: shows its progress, and gives the message with the result. */
async function solve(Service, method, request) {
  const credentials = CELLPLAN_TLS_CA
    ? grpc.credentials.createSsl(readFileSync(CELLPLAN_TLS_CA))
    : grpc.credentials.createInsecure();
  // The answer for a large plant is past gRPC's default limit of 4 MiB.
  const client = new Service(address, credentials, { "grpc.max_receive_message_length": -1 });
  try {
    let result;
    for await (const message of client[method](request, metadata)) {
      const { progress } = message;
      if (progress) console.error(`${progress.stage} ${Math.round(100 * progress.fraction)}%`);
      else result = message;
    }
    return result;
  } finally {
    client.close();
  }
}

try {
  if (!/^\d+$/.test(cells)) throw new Error("usage: node plan.js PLANT.json CELLS [HOST:PORT]");
  const plant = JSON.parse(new TextDecoder().decode(readFileSync(plantFile)));
  const options = { cells: Number(cells) };
  const { families } = await solve(ClusteringService, "StreamFamilies", { plant, options });
  const { plan } = await solve(AssignmentService, "StreamAssign", { plant, families });
  console.log(JSON.stringify(plan, null, 1));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
