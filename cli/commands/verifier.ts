import { InvalidArgumentError, type Command } from "commander";
import type { Hex } from "viem";
import { InputError } from "../../credentials-src/core/index.ts";
import type { Connection, CredentialOptions, PresentationRequest } from "../../credentials-src/index.ts";
import { EXIT } from "../failure.ts";
import { readArgument, readText } from "../files.ts";
import { printDocument, printNote, printResult } from "../output.ts";
import { duration, library, openConnection } from "../settings.ts";
import { STRICT_OPTION, warn } from "../warnings.ts";

interface RequestFlags {
  audience?: string;
  origin?: string;
  standing?: boolean;
  scope?: string;
  validFor?: number;
  timeZone?: string;
  strict?: boolean;
  dcql?: string;
  packed?: boolean;
}

interface Part {
  registry?: string;
  /** It is accepted in place of the one before. */
  isAlternative?: boolean;
  reveal: string[];
  where: string[];
  root?: string;
}

const DOCUMENT_HELP = "a file, a link, or - for standard input";

const standards = (): Promise<typeof import("../../credentials-src/standards/index.ts")> =>
  import("../../credentials-src/standards/index.ts");

export function addVerifierCommands(program: Command): void {
  // --reveal and --where belong to the registry named last, so they are gathered in the order given.
  const parts: Part[] = [{ reveal: [], where: [] }];
  const last = (): Part => parts[parts.length - 1];
  const names = (list: string): string[] => list.split(",").flatMap((name) => name.trim() || []);
  program
    .command("request")
    .description("make a request")
    .argument("[registry]")
    .option("--audience <text>", "who asks, in your own words")
    .option("--origin <url>", "the website that asks, in place of --audience; holders' apps answer to it alone")
    .option("--reveal <claims>", "claims to be shown, separated by commas", (list) =>
      last().reveal.push(...names(list)),
    )
    .option("--where <condition>", `such as "credits >= 120"; repeat it for more`, (text) => last().where.push(text))
    .option(
      "--root <root>",
      `a root to prove under, or "current"; later revocations then stop nobody`,
      (root) => (last().root = root),
    )
    .option("--and <registry>", "ask for another credential; later --reveal and --where apply to it", (registry) =>
      parts.push({ registry, reveal: [], where: [] }),
    )
    .option(
      "--or <registry>",
      "accept this in place of the registry before; later --reveal and --where apply to it",
      (registry) => parts.push({ registry, isAlternative: true, reveal: [], where: [] }),
    )
    .option("--standing", "let any number of holders answer, as at a door")
    .option("--scope <text>", "get the same pseudonym from the same holder each time")
    .option("--valid-for <time>", "such as 90s, 15m, 12h or 7d (default: 1h)", duration)
    .option("--time-zone <zone>", "where the day is taken for an age, such as Europe/Berlin (default: here)")
    .option(...STRICT_OPTION)
    .option("--dcql <file>", "take registries, claims and conditions from a DCQL query")
    .option("--packed", "print one compact line, as in links")
    .action((registry: string | undefined, flags: RequestFlags, command: Command) =>
      request([{ ...parts[0], registry }, ...parts.slice(1)], flags, command),
    );

  program
    .command("verify")
    .description("check a presentation against your request, or one given alone as replayable")
    .argument("<request>", DOCUMENT_HELP)
    .argument("[presentation]", DOCUMENT_HELP)
    .option("--onchain", "have the contract give the verdict")
    .option("--store <file>", "refuse a nonce or pseudonym that this file has seen")
    .option(
      "--grace <time>",
      "accept an answer that only corrections and renewals have made stale, for so long: 48h",
      duration,
    )
    .action(verify);

  program
    .command("export-presentation")
    .description("print a presentation as a W3C Verifiable Presentation")
    .argument("<presentation>", DOCUMENT_HELP)
    .action(async (source: string, _flags: object, command: Command) => {
      const [text, { toVerifiablePresentation }] = await Promise.all([readArgument(source), standards()]);
      printDocument(await toVerifiablePresentation(await openConnection(command), text));
    });

  program
    .command("policy")
    .description("turn a request into the policy that a CredentialGate's constructor takes")
    .argument("<request>", DOCUMENT_HELP)
    .action(async (source: string, _flags: object, command: Command) => {
      const [text, { toPolicy }] = await Promise.all([readArgument(source), library()]);
      printStruct(await toPolicy(await openConnection(command), text, { onWarning: (warning) => warn([warning]) }));
    });

  program
    .command("gate-request")
    .description("make the request that a CredentialGate asks of an account")
    .argument("<gate>")
    .requiredOption("--recipient <address>", "the account that will be admitted, usually the sender")
    .option("--action <bytes32>", "what the gate binds the presentation to, if anything", action)
    .action(async (gate: string, flags: { recipient: string; action?: Hex }, command: Command) => {
      printDocument(await (await library()).readGateRequest(await openConnection(command), gate, flags));
    });

  program
    .command("arguments")
    .description("print a presentation and its request as the structs that the contracts take")
    .argument("<presentation>", DOCUMENT_HELP)
    .action(async (source: string, _flags: object, command: Command) => {
      const [text, { toContractArguments }] = await Promise.all([readArgument(source), library()]);
      const [request, presentation] = await toContractArguments(await openConnection(command), text);
      printStruct({ request, presentation });
    });
}

async function request(parts: Part[], flags: RequestFlags, command: Command): Promise<void> {
  const { dcql, packed, audience, origin, standing, scope, validFor, timeZone } = flags;
  const { createRequest, packDocument } = await library();
  const isEmpty = parts.every(
    ({ registry, reveal, where, root }) => !registry && !root && reveal.length + where.length === 0,
  );
  if (dcql ? !isEmpty : !parts[0].registry) {
    throw new InputError("bad-arguments", "Give either a registry, with --reveal and --where, or --dcql.");
  }
  if ((audience === undefined) === (origin === undefined)) {
    throw new InputError("bad-arguments", "Say who asks, with either --audience or --origin.");
  }
  const connection = await openConnection(command);
  const warnings: string[] = [];
  const options = {
    audience,
    origin,
    standing,
    scope,
    validFor,
    timeZone,
    onWarning: (warning: string) => warnings.push(warning),
  };
  const credentials: { anyOf: CredentialOptions[] }[] = [];
  for (const { registry = "", isAlternative, reveal, where, root } of parts) {
    if (!isAlternative) credentials.push({ anyOf: [] });
    credentials[credentials.length - 1].anyOf.push({ registry, reveal, where, root });
  }
  const made: PresentationRequest = dcql
    ? await (await standards()).requestFromDcql(connection, await readText(dcql), options)
    : await createRequest(connection, { ...options, credentials });
  warn(warnings, flags.strict);
  const { alternativesOf } = await import("../../credentials-src/request/index.ts");
  await noteAbout(connection, made.credentials.flatMap(alternativesOf));
  if (packed) printResult(command, packDocument(made), () => packDocument(made));
  else printDocument(made);
}

async function verify(
  first: string,
  second: string | undefined,
  { onchain, store, grace }: { onchain?: boolean; store?: string; grace?: number },
  command: Command,
): Promise<void> {
  const [zk, { isW3cDocument, verifyAny }, { fileStore }, { shortAnswerIn }] = await Promise.all([
    library(),
    standards(),
    import("../../credentials-src/node/index.ts"),
    import("../../credentials-src/presentation/index.ts"),
  ]);
  const request = second === undefined ? undefined : zk.parseRequest(await readArgument(first));
  const text = await readArgument(second ?? first);
  // What is no presentation is bad input, whether or not the node can be reached.
  if (!isW3cDocument(text) && !(request && shortAnswerIn(text))) zk.parsePresentation(text);
  const connection = await openConnection(command);
  const options = { request, onchain, grace, store: store === undefined ? undefined : fileStore(store) };
  const verdict = await verifyAny(connection, text, options);

  const { describeVerdict } = await import("../disclosure.ts");
  const isOffLocal = connection.chainId !== zk.LOCAL_CHAIN_ID;
  printResult(command, verdict, () => describeVerdict(verdict, isOffLocal));
  process.exitCode = verdict.valid ? EXIT.done : EXIT.rejected;
  await noteAbout(connection, verdict.credentials);
}

/** The result stands whether or not the node still answers. */
async function noteAbout(connection: Connection, credentials: { registry: string }[]): Promise<void> {
  const { noteRegistries } = await import("../registry-notes.ts");
  const addresses = credentials.map(({ registry }) => registry);
  await noteRegistries(connection, addresses).catch(() =>
    printNote("Whether a registry has moved, and how it enrols, could not be read."),
  );
}

/** 256-bit numbers are printed as decimal strings. */
function printStruct(value: object): void {
  printDocument(JSON.parse(JSON.stringify(value, (_key, item) => (typeof item === "bigint" ? String(item) : item))));
}

function action(text: string): Hex {
  if (!/^(0x[0-9a-fA-F]{1,64}|\d{1,77})$/.test(text))
    throw new InvalidArgumentError("It must be a number of 32 bytes.");
  return `0x${BigInt(text).toString(16).padStart(64, "0")}`;
}
