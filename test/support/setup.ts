import { afterAll } from "vitest";
import { removeScratch } from "./fleet.ts";

// Code under test that runs in this process must not find the real home either.
process.env.HOME = "/nonexistent";
afterAll(removeScratch);
