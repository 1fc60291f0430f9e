/**
 * @param {string} program
 * @param {string[]} flags
 * @returns {Promise<{url: string, stop: () => Promise<void>}>}
 */
export function startProcess(program: string, flags: string[]): Promise<{
    url: string;
    stop: () => Promise<void>;
}>;
